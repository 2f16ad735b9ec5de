package io.bcl4j.bench.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.MissingException;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Spark;
import io.bcl4j.bench.harness.Workshop;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/**
 * Whole processes on a dictionary of 40 MB, five times over. The quick mode has it once, and no
 * Spark.
 */
public final class TextBenchmark implements Benchmark {
  private static final Path DICTIONARY = Path.of("/usr/share/dictd/gcide.dict.dz");
  private static final String COUNT = "counting words";
  private static final String HEAP = "one thread's HashMap";
  private static final String SPARK = "Spark local[2]";
  private static final String SORT = "sorting lines";
  private static final String GNU = "sort --parallel=2";

  public TextBenchmark() {}

  @Override
  public String name() {
    return "text";
  }

  @Override
  public String summary() {
    return "Counting words and sorting lines, beside HashMap, Spark and sort";
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    MissingException.requireFile(DICTIONARY, "dict-gcide");
    boolean withSpark = session.choose(0, 1) == 1;
    String classPath = System.getProperty("java.class.path");
    try (Workshop shop = new Workshop();
        InputStream packed = new GZIPInputStream(Files.newInputStream(DICTIONARY))) {
      Files.writeString(
          shop.resolve("text"),
          new String(packed.readAllBytes(), ISO_8859_1).repeat(session.choose(1, 5)));
      List<String> spark = withSpark ? Spark.command(shop, "SparkCount", "text") : List.of();
      shop.run(Workshop.bcl("--version"), Map.of()); // Builds, if need be.
      for (int round = 0; round < session.choose(1, 3); round++) {
        String counts =
            time(
                session,
                shop,
                HEAP,
                List.of(
                    Workshop.jdk("java"),
                    "-cp",
                    classPath,
                    TextJobs.class.getName(),
                    "heap",
                    "text"));
        Samples.check(
            time(session, shop, COUNT, ours(classPath, "count")).equals(counts), "the counts");
        Samples.check(
            !withSpark || time(session, shop, SPARK, spark).equals(counts), "Spark's counts");
        time(
            session,
            shop,
            GNU,
            List.of("env", "LC_ALL=C", "sort", "--parallel=2", "-o", "theirs", "text"));
        time(session, shop, SORT, ours(classPath, "sort"));
        Samples.check(
            Files.mismatch(shop.resolve("ours"), shop.resolve("theirs")) < 0, "the sorted lines");
      }
    }
    session.speedUp(COUNT + ", against " + HEAP, COUNT, HEAP, 2);
    if (withSpark) {
      session.speedUp(COUNT + ", against Spark", COUNT, SPARK, 5);
    }
    session.speedUp(SORT + ", against sort", SORT, GNU);
    session.atMost(SORT, 2, GNU);
  }

  private static List<String> ours(String classPath, String program) {
    List<String> command = Workshop.bcl("run -n 2 -b shm -cp");
    command.addAll(List.of(classPath, TextJobs.class.getName(), program, "text"));
    return command;
  }

  private static String time(Session session, Workshop shop, String name, List<String> command)
      throws IOException, InterruptedException {
    Workshop.Run run = shop.run(command, Map.of());
    session.add(name, "s", run.seconds());
    session.add(name, "MB", run.megabytes());
    return Files.readString(run.output());
  }
}
