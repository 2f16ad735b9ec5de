package io.bcl4j.numeric;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.Distribution;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.numeric.Matrices.Option;
import io.bcl4j.numeric.kernel.Block;
import io.bcl4j.numeric.kernel.DenseKernel;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Holds every product against EJML. */
class MultiplyTest {
  private static final List<Option[]> OPTIONS =
      List.of(
          new Option[] {},
          new Option[] {Option.STATIONARY_A, Option.STEALING},
          new Option[] {Option.STATIONARY_B, Option.NO_STEALING},
          new Option[] {Option.STATIONARY_C, Option.STEALING},
          new Option[] {Option.STATIONARY_A, Option.NO_STEALING},
          new Option[] {Option.STATIONARY_B, Option.STEALING});

  @RankTest(ranks = 3)
  void teamsOfOneTwoAndThree(Bcl bcl) {
    checkRandomShapes(bcl, 4);
    try (Team part = bcl.split(bcl.rank() == 0 ? 0 : 1, -bcl.rank())) {
      checkRandomShapes(part, 3);
    }
  }

  @RankTest(ranks = 6)
  @RunOn({"shm", "hostile"})
  void teamsOfFourAndSix(Bcl bcl) {
    checkRandomShapes(bcl, 4);
    try (Team part = bcl.split(bcl.rank() / 4, 0)) {
      checkRandomShapes(part, 3);
    }
  }

  @RankTest(ranks = 6)
  @Tag("long")
  void teamsOfFourAndSixOnEveryBackend(Bcl bcl) {
    teamsOfFourAndSix(bcl);
  }

  @RankTest(ranks = 3)
  @RunOn("shm")
  void matricesWithNoRowsOrColumns(Bcl bcl) {
    check(bcl, new Random(1), 0, 3, 4);
    check(bcl, new Random(1), 3, 0, 4);
    check(bcl, new Random(1), 3, 4, 0);
    check(bcl, new Random(1), 1, 1, 1);
  }

  private static void checkRandomShapes(Team team, int rounds) {
    Random random = new Random(team.size());
    for (int round = 0; round < rounds; round++) {
      check(
          team,
          random,
          1 + random.nextInt(40),
          1 + random.nextInt(40),
          1 + random.nextInt(40),
          OPTIONS.get(round));
    }
  }

  private static DMatrixRMaj product(DMatrixRMaj a, DMatrixRMaj b) {
    DMatrixRMaj c = new DMatrixRMaj(a.numRows, b.numCols);
    return a.numCols == 0 || c.getNumElements() == 0 ? c : CommonOps_DDRM.mult(a, b, c);
  }

  private static void check(Team team, Random random, int m, int k, int n, Option... options) {
    DMatrixRMaj a = Samples.random(random, m, k, 0.3);
    DMatrixRMaj b = Samples.random(random, k, n, 0.3);
    DMatrixRMaj c = Samples.random(random, m, n, 1);
    DMatrixRMaj ab = product(a, b);
    try (DSparseMatrix sparseA =
            Samples.builder(team, a, Samples.tiling(random, team, m, k)).buildSparse();
        DSparseMatrix sparseB =
            Samples.builder(team, b, Samples.tiling(random, team, k, n)).buildSparse();
        DDenseMatrix denseA = DDenseMatrix.copyOf(sparseA, Samples.tiling(random, team, m, k));
        DDenseMatrix denseB = DDenseMatrix.copyOf(sparseB, Samples.tiling(random, team, k, n));
        DDenseMatrix sum =
            Samples.builder(team, c, Samples.tiling(random, team, m, n)).buildDense()) {
      for (DMatrix left : List.of(denseA, sparseA)) {
        try (DMatrix result = Matrices.multiply(left, denseB, options)) {
          Samples.assertEqual(result, ab);
        }
        Matrices.multiplyAdd(left, denseB, sum, options);
        CommonOps_DDRM.addEquals(c, ab);
        Samples.assertEqual(sum, c);
      }
      try (DMatrix result = Matrices.multiply(sparseA, sparseB, options)) {
        Samples.assertEqual(result, ab);
      }
      checkVector(team, sparseA, a, Samples.random(random, k, 1, 1));
    }
  }

  private static void checkVector(Team team, DSparseMatrix matrix, DMatrixRMaj a, DMatrixRMaj x) {
    try (DArray<Double> in = DArray.create(team, Codecs.DOUBLE, a.numCols);
        DArray<Double> out = DArray.create(team, Codecs.DOUBLE, a.numRows, Distribution.cyclic())) {
      double[] found = new double[a.numRows];
      if (team.rank() == 0) {
        Arrays.fill(found, Double.NaN);
        out.setRange(0, found);
        in.setRange(0, x.data);
      }
      Matrices.multiply(matrix, in, out);
      out.getRange(0, found);
      assertThat(Samples.withoutSignedZeros(found))
          .isEqualTo(Samples.withoutSignedZeros(product(a, x).data));
    }
  }

  @Test
  void bothKernelsEqualEjmlOnBlocksWithGaps() {
    Random random = new Random(1);
    for (DenseKernel kernel : List.of(DenseKernel.choose("none"), DenseKernel.choose(""))) {
      for (int[] size : new int[][] {{1, 1, 1}, {5, 67, 515}, {130, 3, 2}, {7, 263, 9}}) {
        DMatrixRMaj a = Samples.random(random, size[0], size[1] + 2, 1);
        DMatrixRMaj b = Samples.random(random, size[1], size[2], 1);
        try (Arena arena = Arena.ofConfined()) {
          MemorySegment c = arena.allocate(JAVA_DOUBLE, (long) size[0] * size[2]);
          kernel.multiplyAdd(
              new Block(arena.allocateFrom(JAVA_DOUBLE, a.data), size[0], size[1], a.numCols),
              Block.packed(arena.allocateFrom(JAVA_DOUBLE, b.data), size[1], size[2]),
              Block.packed(c, size[0], size[2]));
          assertThat(Samples.withoutSignedZeros(c.toArray(JAVA_DOUBLE)))
              .isEqualTo(
                  Samples.withoutSignedZeros(
                      product(CommonOps_DDRM.extract(a, 0, size[0], 0, size[1]), b).data));
        }
      }
    }
    assertThat(DenseKernel.choose("libnothing.so").name()).startsWith("Java");
    if (Boolean.getBoolean("bcl.test.requireBackends")) {
      assertThat(DenseKernel.choose("").name()).startsWith("BLAS");
    }
  }

  @RankTest(ranks = 3)
  @RunOn("shm")
  void aMatrixMayHaveFarMoreThanTwoBillionElements(Bcl bcl) {
    long n = 3_000_000_000L;
    MatrixBuilder left = MatrixBuilder.of(bcl, 5, n).add(bcl.rank(), n - 1, 2);
    MatrixBuilder right =
        MatrixBuilder.of(bcl, n, n, new Tiling(1 << 20, 1 << 28, 3, 1))
            .add(n - 1, n - 1 - bcl.rank(), 5);
    DSparseMatrix product = Matrices.multiply(left.buildSparse(), right.buildSparse());
    assertThat(product.entryCount()).isEqualTo(9);
    assertThat(Samples.elements(product.getSlice(2, n - 4, 2, 4)))
        .containsExactly(0, 10, 10, 10, 0, 0, 0, 0);
  }

  @RankTest(ranks = 3)
  @RunOn("shm")
  void misfitsAreRefusedOnAllRanksAndLeaveTheMatricesUsable(Bcl bcl) {
    DDenseMatrix wide = DDenseMatrix.create(bcl, 2, 3);
    DDenseMatrix square = DDenseMatrix.create(bcl, 3, 3);
    DDenseMatrix elsewhere = DDenseMatrix.create(bcl.split(0, 0), 3, 3);
    DArray<Double> vector = DArray.create(bcl, Codecs.DOUBLE, 3);
    Map<String, Runnable> calls = new LinkedHashMap<>();
    calls.put("2 by 3 cannot be multiplied by one of 2 by 3", () -> Matrices.multiply(wide, wide));
    calls.put("one of its factors", () -> Matrices.multiplyAdd(wide, square, wide));
    calls.put("cannot be added", () -> Matrices.multiplyAdd(square, square, wide));
    calls.put("one team", () -> Matrices.multiply(wide, elsewhere));
    calls.put("same arguments", () -> Matrices.multiply(bcl.rank() == 1 ? square : wide, square));
    calls.put(
        "exclude", () -> Matrices.multiply(wide, square, Option.STEALING, Option.NO_STEALING));
    calls.put(
        "a vector of 3 into one of 3",
        () -> Matrices.multiply(DSparseMatrix.copyOf(wide), vector, vector));
    calls.put(
        "more than the team's 3", () -> DDenseMatrix.create(bcl, 4, 4, new Tiling(1, 1, 2, 2)));
    calls.forEach(
        (message, call) ->
            assertThatIllegalArgumentException()
                .isThrownBy(call::run)
                .withMessageContaining(message));
    square.fill((i, j) -> (double) (i + j));
    Thread.currentThread().interrupt();
    assertThat(Matrices.multiply(square, square, Option.STATIONARY_A).get(2, 2)).isEqualTo(29);
    assertThat(Thread.interrupted()).isTrue();
  }
}
