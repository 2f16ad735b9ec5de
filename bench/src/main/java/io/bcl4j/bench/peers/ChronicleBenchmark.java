package io.bcl4j.bench.peers;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.launcher.job.LocalJob;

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
  public void run(Session session) {
    String rounds = session.quick() ? "2" : "3";
    for (int turn = 0; turn < (session.quick() ? 1 : 3); turn++) {
      session.job(
          "", LocalJob.of(ChronicleJob.class).jvmOptions(CHRONICLE_OPTIONS).arguments(rounds));
      session.job(
          "", LocalJob.of(HeapMapJob.class).ranks(1).jvmOptions(ROOMY_HEAP).arguments(rounds));
    }
    session.atLeast(LongMaps.THEIRS + " put", 4, LongMaps.OURS + " put");
    session.atLeast(LongMaps.THEIRS + " get", 2.2, LongMaps.OURS + " get");
    session.atLeast(StringMaps.THEIRS + " put", 1.5, StringMaps.OURS + " put");
    session.atLeast(StringMaps.THEIRS + " get", 1.5, StringMaps.OURS + " get");
  }
}
