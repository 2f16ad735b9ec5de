package io.bcl4j.bench.peers;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;

/** Our maps on shared memory, beside Chronicle Map and {@code ConcurrentHashMap}. */
public final class ChronicleBenchmark implements Benchmark {
  private static final String[] CHRONICLE_OPTIONS = {
    "--add-opens=java.base/java.io=ALL-UNNAMED",
    "--add-opens=java.base/java.lang=ALL-UNNAMED",
    "--add-opens=java.base/java.lang.reflect=ALL-UNNAMED",
    "--add-opens=java.base/java.util=ALL-UNNAMED",
    "--add-exports=java.base/jdk.internal.ref=ALL-UNNAMED",
    "--add-exports=java.base/sun.nio.ch=ALL-UNNAMED",
    "--add-exports=jdk.compiler/com.sun.tools.javac.file=ALL-UNNAMED",
    "--sun-misc-unsafe-memory-access=allow",
    "-Dchronicle.analytics.disable=true",
    "-Djvm.resource.tracing=false"
  };

  /** A whole map fits the young generation, so that no collection falls into the timing. */
  private static final String[] ROOMY_HEAP = {
    "-XX:+UseParallelGC", "-Xms2g", "-Xmx2g", "-Xmn1500m"
  };

  public ChronicleBenchmark() {}

  @Override
  public String name() {
    return "chronicle";
  }

  @Override
  public String summary() {
    return "The maps beside Chronicle Map and ConcurrentHashMap";
  }

  @Override
  public void run(Session session) throws IOException {
    int rounds = session.choose(1, 3);
    int entries = session.choose(1_000_000, 4_000_000);
    for (int turn = 0; turn < session.choose(1, 3); turn++) {
      session.job(
          "", Way.SHM.job(ChronicleJob.class).jvmOptions(CHRONICLE_OPTIONS), entries, rounds);
      session.job(
          "", Way.SHM.job(HeapMapJob.class).ranks(1).jvmOptions(ROOMY_HEAP), entries, rounds);
    }
    compare(session, "put", 4);
    compare(session, "get", 2.2);
  }

  private static void compare(Session session, String call, double target) {
    String ours = LongMaps.OURS + " " + call;
    session.speedUp(
        "long " + call + ", against Chronicle Map", ours, LongMaps.THEIRS + " " + call, target);
    session.speedUp(
        "String " + call + ", against Chronicle Map",
        StringMaps.OURS + " " + call,
        StringMaps.THEIRS + " " + call,
        2);
    session.speedUp(
        "long " + call + ", against ConcurrentHashMap in one JVM",
        ours,
        HeapMapJob.NAME + " " + call);
  }
}
