package io.bcl4j.bench.numeric;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.bcl4j.bench.harness.Samples;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Does the products of {@link MatrixJob} with OpenBLAS and GraphBLAS. Like ours, sparse rows end up
 * sorted.
 */
@SuppressWarnings("restricted")
public final class NativePeers {
  static final String OPEN_BLAS = "libopenblas.so.0";
  static final String GRAPH_BLAS = "libgraphblas.so.7";

  private static final int ROW_MAJOR = 101;
  private static final int NOT_TRANSPOSED = 111;
  private static final int BLOCKING = 1;
  private static final MemorySegment NONE = MemorySegment.NULL;
  private static final Arena ARENA = Arena.global();
  private static final SymbolLookup SYMBOLS =
      SymbolLookup.libraryLookup(OPEN_BLAS, ARENA)
          .or(SymbolLookup.libraryLookup(GRAPH_BLAS, ARENA));

  private NativePeers() {}

  /** Takes what {@link MatrixJob} does. */
  public static void main(String[] args) {
    int samples = Integer.parseInt(args[0]);
    int n = Integer.parseInt(args[1]);
    int scale = Integer.parseInt(args[2]);
    MemorySegment a = ARENA.allocateFrom(JAVA_DOUBLE, elements(n, n));
    MemorySegment b = ARENA.allocateFrom(JAVA_DOUBLE, elements(n, n));
    MemorySegment c = ARENA.allocate(JAVA_DOUBLE, (long) n * n);
    time(
        "OpenBLAS, " + MatrixJob.DENSE,
        1,
        samples,
        () ->
            call(
                "cblas_dgemm",
                ROW_MAJOR,
                NOT_TRANSPOSED,
                NOT_TRANSPOSED,
                n,
                n,
                n,
                1.0,
                a,
                n,
                b,
                n,
                1.0,
                c,
                n));
    call("GrB_init", BLOCKING);
    mixed(3 * samples, scale);
    sparse(3 * samples, scale - Rmat.SQUARED_BELOW);
  }

  private static double[] elements(int rows, int columns) {
    return IntStream.range(0, rows * columns)
        .mapToDouble(i -> Rmat.dense(i / columns, i % columns))
        .toArray();
  }

  private static void mixed(int samples, int scale) {
    int rows = 1 << scale;
    int width = Rmat.DENSE_COLUMNS;
    long[][] all = {
      LongStream.range(0, (long) rows * width).map(i -> i / width).toArray(),
      LongStream.range(0, (long) rows * width).map(i -> i % width).toArray()
    };
    MemorySegment a = rmat(scale);
    MemorySegment b = matrix(rows, width, all, elements(rows, width));
    MemorySegment c = matrix(rows, width, all, elements(rows, width));
    double before = sum(c);
    String name = "GraphBLAS, " + MatrixJob.MIXED;
    time(
        name,
        2,
        samples,
        () ->
            call(
                "GrB_mxm",
                c,
                NONE,
                object("GrB_PLUS_FP64"),
                object("GrB_PLUS_TIMES_SEMIRING_FP64"),
                a,
                b,
                NONE));
    Samples.print(name, MatrixJob.SUM, (sum(c) - before) / (2 + samples));
  }

  private static void sparse(int samples, int scale) {
    MemorySegment a = rmat(scale);
    MemorySegment c = rmat(scale);
    String name = "GraphBLAS, " + MatrixJob.SPARSE;
    time(
        name,
        2,
        samples,
        () -> call("GrB_mxm", c, NONE, NONE, object("GrB_PLUS_TIMES_SEMIRING_FP64"), a, a, NONE));
    Samples.print(name, MatrixJob.SUM, sum(c));
  }

  private static MemorySegment rmat(int scale) {
    long[][] places = Rmat.entries(scale);
    return matrix(
        1 << scale,
        1 << scale,
        places,
        DoubleStream.generate(() -> 1).limit(places[0].length).toArray());
  }

  private static MemorySegment matrix(long rows, long columns, long[][] places, double[] values) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment handle = arena.allocate(ADDRESS);
      call("GrB_Matrix_new", handle, object("GrB_FP64"), rows, columns);
      call(
          "GrB_Matrix_build_FP64",
          handle.get(ADDRESS, 0),
          arena.allocateFrom(JAVA_LONG, places[0]),
          arena.allocateFrom(JAVA_LONG, places[1]),
          arena.allocateFrom(JAVA_DOUBLE, values),
          (long) values.length,
          object("GrB_PLUS_FP64"));
      return handle.get(ADDRESS, 0);
    }
  }

  private static double sum(MemorySegment matrix) {
    MemorySegment sum = ARENA.allocate(JAVA_DOUBLE);
    call("GrB_Matrix_reduce_FP64", sum, NONE, object("GrB_PLUS_MONOID_FP64"), matrix, NONE);
    return sum.get(JAVA_DOUBLE, 0);
  }

  private static MemorySegment object(String name) {
    return SYMBOLS.findOrThrow(name).reinterpret(ADDRESS.byteSize()).get(ADDRESS, 0);
  }

  private static void time(String name, int warmUps, int samples, Runnable work) {
    for (int sample = -warmUps; sample < samples; sample++) {
      long start = System.nanoTime();
      work.run();
      if (sample >= 0) {
        Samples.print(name, "ns", (double) (System.nanoTime() - start));
      }
    }
  }

  /** Takes the signature from the arguments. Wrong sums show a call that has failed. */
  private static void call(String function, Object... arguments) {
    MemoryLayout[] layouts =
        Stream.of(arguments)
            .map(
                argument ->
                    switch (argument) {
                      case Integer _ -> JAVA_INT;
                      case Long _ -> JAVA_LONG;
                      case Double _ -> JAVA_DOUBLE;
                      default -> ADDRESS;
                    })
            .toArray(MemoryLayout[]::new);
    try {
      Linker.nativeLinker()
          .downcallHandle(SYMBOLS.findOrThrow(function), FunctionDescriptor.ofVoid(layouts))
          .invokeWithArguments(arguments);
    } catch (Throwable e) {
      throw new IllegalStateException(function, e);
    }
  }
}
