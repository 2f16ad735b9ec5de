package io.bcl4j.bench.numeric;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.MissingException;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** The peers run in a JVM of their own, through their C interfaces, with two threads. */
public final class NumericBenchmark implements Benchmark {
  private static final String SHM = Way.SHM.label() + ", ";
  private static final String JAVA = "Java kernel, ";
  private static final String OPEN_BLAS = "OpenBLAS, " + MatrixJob.DENSE;

  public NumericBenchmark() {}

  @Override
  public String name() {
    return "numeric";
  }

  @Override
  public String summary() {
    return "Matrix products beside OpenBLAS and GraphBLAS, and a stencil beside plain loops";
  }

  @Override
  public Set<Way> ways() {
    return Set.of(Way.SHM, Way.UCX_TCP);
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    Path libraries = Path.of("/usr/lib/x86_64-linux-gnu");
    MissingException.requireFile(libraries.resolve(NativePeers.OPEN_BLAS), "libopenblas0-pthread");
    MissingException.requireFile(libraries.resolve(NativePeers.GRAPH_BLAS), "libgraphblas7");
    int side = session.choose(1024, 4096);
    int samples = session.choose(2, 5);
    int scale = session.choose(14, 17);
    session.job(
        "",
        Way.SHM
            .job(NativePeers.class)
            .ranks(1)
            .environment("OPENBLAS_NUM_THREADS", "2")
            .environment("OMP_NUM_THREADS", "2"),
        samples,
        side,
        scale);
    session.job(SHM, Way.SHM.job(MatrixJob.class), samples, side, scale);
    session.speedUp("dense, against OpenBLAS", SHM + MatrixJob.DENSE, OPEN_BLAS, 0.9);
    for (String product : List.of(MatrixJob.MIXED, MatrixJob.SPARSE)) {
      session.speedUp(
          product + ", against GraphBLAS",
          SHM + product,
          "GraphBLAS, " + product,
          product.equals(MatrixJob.MIXED) ? 1.5 : 1);
      Samples.check(
          session.figure(SHM + product, MatrixJob.SUM).median()
              == session.figure("GraphBLAS, " + product, MatrixJob.SUM).median(),
          "GraphBLAS's sum");
    }
    session.job(
        JAVA,
        Way.SHM.job(MatrixJob.class).environment("BCL_BLAS", "none"),
        session.choose(1, 3),
        side,
        0);
    session.atLeast(OPEN_BLAS, 0.35, JAVA + MatrixJob.DENSE);
    for (Way way : session.picked(Way.UCX_TCP)) {
      session.job(way.label() + ", ", way.job(MatrixJob.class), samples, side, 0);
      session.atLeast(OPEN_BLAS, 0.75, way.label() + ", " + MatrixJob.DENSE);
    }
    session.job("", Way.SHM.job(StencilJob.class), 3 * samples, session.choose(128, 256));
    session.atLeast(StencilJob.SERIAL, 1.7, StencilJob.GRID);
    session.atMost(StencilJob.GRID, 1.1, StencilJob.THREADS);
  }
}
