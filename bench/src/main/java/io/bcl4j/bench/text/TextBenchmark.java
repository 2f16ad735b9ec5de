package io.bcl4j.bench.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.MissingException;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Spark;
import io.bcl4j.bench.harness.Workshop;
import io.bcl4j.serialization.Hashes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/**
 * Whole processes on a dictionary of 40 MB, five times over. The quick mode has it once, and no
 * Spark.
 */
public final class TextBenchmark implements Benchmark {
  private static final Path DICTIONARY = Path.of("/usr/share/dictd/gcide.dict.dz");
  private static final String COUNT = "counting words";
  private static final String COUNT_ALONE = "counting words on one rank";
  private static final String HEAP = "one thread's HashMap";
  private static final String DUCKDB_COUNT = "counting words in DuckDB";
  private static final String SPARK = "Spark local[2]";
  private static final String DISTINCT = "removing duplicate lines";
  private static final String INDEX = "an inverted index";
  private static final String ON_THE_HEAP = ", one thread on the heap";
  private static final String SORT = "sorting lines";
  private static final String DUCKDB_SORT = "sorting lines in DuckDB";
  private static final String GNU = "sort --parallel=2";

  public TextBenchmark() {}

  @Override
  public String name() {
    return "text";
  }

  @Override
  public String summary() {
    return "Whole jobs on text, beside the JDK's collections, DuckDB, Spark and sort";
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    MissingException.requireFile(DICTIONARY, "dict-gcide");
    boolean withSpark = session.choose(0, 1) == 1;
    try (Workshop shop = new Workshop();
        InputStream packed = new GZIPInputStream(Files.newInputStream(DICTIONARY))) {
      Files.writeString(
          shop.resolve("text"),
          new String(packed.readAllBytes(), ISO_8859_1).repeat(session.choose(1, 5)));
      List<String> spark = withSpark ? Spark.command(shop, "SparkCount", "text") : List.of();
      shop.run(Workshop.bcl("--version"), Map.of()); // Builds, if need be.
      for (int round = 0; round < session.choose(1, 3); round++) {
        count(session, shop, spark);
        compareWithTheHeap(session, shop, DISTINCT, "distinct");
        compareWithTheHeap(session, shop, INDEX, "index");
        sort(session, shop);
      }
    }
    session.speedUp(COUNT + ", against " + HEAP, COUNT, HEAP, 2.5);
    session.speedUp(COUNT + ", against DuckDB", COUNT, DUCKDB_COUNT);
    session.atMost(COUNT, 1.3, DUCKDB_COUNT);
    session.atLeast(COUNT_ALONE, 1.5, COUNT);
    if (withSpark) {
      session.speedUp(COUNT + ", against Spark", COUNT, SPARK, 5);
    }
    session.atLeast(DISTINCT + ON_THE_HEAP, 1.5, DISTINCT);
    session.atLeast(INDEX + ON_THE_HEAP, 1.5, INDEX);
    session.speedUp(SORT + ", against sort", SORT, GNU);
    session.speedUp(SORT + ", against DuckDB", SORT, DUCKDB_SORT);
    session.atMost(SORT, 1.2, GNU);
  }

  private static void count(Session session, Workshop shop, List<String> spark)
      throws IOException, InterruptedException {
    String counts = time(session, shop, HEAP, peer("count"));
    Samples.check(time(session, shop, COUNT, ours(2, "count")).equals(counts), "the counts");
    Samples.check(
        time(session, shop, COUNT_ALONE, ours(1, "count")).equals(counts), "one rank's counts");
    Samples.check(
        time(session, shop, DUCKDB_COUNT, peer("duckdb-count")).equals(counts), "DuckDB's counts");
    Samples.check(
        spark.isEmpty() || time(session, shop, SPARK, spark).equals(counts), "Spark's counts");
  }

  private static void compareWithTheHeap(
      Session session, Workshop shop, String name, String program)
      throws IOException, InterruptedException {
    time(session, shop, name + ON_THE_HEAP, peer(program));
    time(session, shop, name, ours(2, program));
    Samples.check(
        sumOfHashes(shop.resolve(TextJobs.OUTPUT)) == sumOfHashes(shop.resolve(TextPeers.OUTPUT)),
        "the lines of " + name);
  }

  /** Returns a checksum that does not depend on the order of a file's lines. */
  private static long sumOfHashes(Path file) throws IOException {
    try (Stream<String> lines = Files.lines(file)) {
      return lines.mapToLong(line -> Hashes.hash(line.hashCode())).sum();
    }
  }

  private static void sort(Session session, Workshop shop)
      throws IOException, InterruptedException {
    Path ours = shop.resolve(TextJobs.OUTPUT);
    Path theirs = shop.resolve(TextPeers.OUTPUT);
    time(
        session,
        shop,
        GNU,
        List.of("env", "LC_ALL=C", "sort", "--parallel=2", "-o", TextPeers.OUTPUT, "text"));
    time(session, shop, SORT, ours(2, "sort"));
    Samples.check(Files.mismatch(ours, theirs) < 0, "the sorted lines");
    time(session, shop, DUCKDB_SORT, peer("duckdb-sort"));
    Samples.check(Files.mismatch(ours, theirs) < 0, "DuckDB's sorted lines");
  }

  private static List<String> ours(int ranks, String program) {
    return Workshop.bclRun(ranks, TextJobs.class, program, "text");
  }

  private static List<String> peer(String program) {
    return List.of(
        Workshop.jdk("java"),
        "--enable-native-access=ALL-UNNAMED",
        "-cp",
        System.getProperty("java.class.path"),
        TextPeers.class.getName(),
        program,
        "text");
  }

  private static String time(Session session, Workshop shop, String name, List<String> command)
      throws IOException, InterruptedException {
    Workshop.Run run = shop.run(command, Map.of());
    session.add(name, "s", run.seconds());
    session.add(name, "MB", run.megabytes());
    return Files.readString(run.output());
  }
}
