package io.bcl4j.bench.jobs;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Workshop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A job of two ranks that only joins and leaves, beside a JVM that only prints a line. */
public final class LaunchBenchmark implements Benchmark {
  private static final String PROGRAMS =
      """
      class Hello { public static void main(String[] a) { System.out.println("hello"); } }
      class Empty { public static void main(String[] a) { io.bcl4j.core.Bcl.init().close(); } }
      """;

  public LaunchBenchmark() {}

  @Override
  public String name() {
    return "launch";
  }

  @Override
  public String summary() {
    return "An empty job, beside a JVM that prints a line";
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    Path bin = Path.of(System.getProperty("java.home"), "bin");
    try (Workshop shop = new Workshop()) {
      Files.writeString(shop.resolve("Programs.java"), PROGRAMS);
      String classPath = System.getProperty("java.class.path");
      shop.run(
          List.of(bin.resolve("javac").toString(), "-proc:none", "-cp", classPath, "Programs.java"),
          Map.of());
      List<String> empty = Workshop.bcl("run -n 2 -b shm -cp . Empty");
      shop.run(empty, Map.of()); // Builds, if need be.
      for (int round = 0; round < session.choose(7, 21); round++) {
        List<String> hello = List.of(bin.resolve("java").toString(), "-cp", ".", "Hello");
        session.add("hello world", "ms", 1000 * shop.run(hello, Map.of()).seconds());
        session.add("empty job", "ms", 1000 * shop.run(empty, Map.of()).seconds());
      }
    }
    session.atMost("empty job", 8, "hello world");
  }
}
