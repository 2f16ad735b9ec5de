package io.bcl4j.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.numeric.product.Product;
import io.bcl4j.numeric.product.SparseProduct;
import io.bcl4j.numeric.product.Stationary;
import io.bcl4j.numeric.product.Step;
import io.bcl4j.numeric.tiles.Assembly;
import io.bcl4j.numeric.tiles.Layout;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StealingTest {
  private static final int RANKS = 16;
  private static final int SCALE = 9;

  /** The dissertation's R-MAT: 0.6 for the first quadrant, and 8 entries a row. */
  private static DMatrixRMaj rmat() {
    Random random = new Random(1);
    DMatrixRMaj matrix = new DMatrixRMaj(1 << SCALE, 1 << SCALE);
    for (int entry = 0; entry < 8 << SCALE; entry++) {
      int row = 0;
      int column = 0;
      for (int bit = 0; bit < SCALE; bit++) {
        int quadrant = random.nextDouble() < 0.6 ? 0 : 1 + random.nextInt(3);
        row = 2 * row + quadrant / 2;
        column = 2 * column + quadrant % 2;
      }
      matrix.add(row, column, 1);
    }
    return matrix;
  }

  /**
   * Rank 0 is held at its first step, until the others have done all but the units it may have
   * claimed.
   */
  @ParameterizedTest
  @EnumSource(Stationary.class)
  void theWorkOfARankThatIsHeldBackMovesAndIsDoneOnce(Stationary stationary) {
    DMatrixRMaj a = rmat();
    DMatrixRMaj expected = CommonOps_DDRM.mult(a, a, null);
    Map<Step, Integer> planned = new ConcurrentHashMap<>();
    Queue<Map.Entry<Step, Integer>> done = new ConcurrentLinkedQueue<>();
    Bcl.run(
        RANKS,
        bcl -> {
          DSparseMatrix matrix = Samples.builder(bcl, a, new Tiling(32, 128, 4, 4)).buildSparse();
          square(matrix, stationary, false, step -> planned.put(step, bcl.rank()));
          AtomicBoolean held = new AtomicBoolean(bcl.rank() == 0);
          DSparseMatrix result =
              square(
                  matrix,
                  stationary,
                  true,
                  step -> {
                    Predicate<Step> inItsUnit =
                        other ->
                            other.c().equals(step.c())
                                && planned.get(other).equals(planned.get(step));
                    if (held.getAndSet(false)) {
                      long others = planned.keySet().stream().filter(inItsUnit.negate()).count();
                      for (long attempt = 0; done.size() < others; attempt++) {
                        bcl.memory().pause(attempt);
                      }
                    }
                    done.add(Map.entry(step, bcl.rank()));
                  });
          if (bcl.rank() == 0) {
            Samples.assertEqual(result, expected);
          }
        });
    assertThat(done.stream().map(Map.Entry::getKey).collect(Collectors.toSet()))
        .isEqualTo(planned.keySet())
        .hasSameSizeAs(done);
    assertThat(
            planned.entrySet().stream()
                .filter(step -> step.getValue() == 0)
                .map(step -> step.getKey().c())
                .distinct())
        .hasSizeGreaterThan(10);
    assertThat(
            done.stream()
                .filter(step -> step.getValue() == 0)
                .map(step -> step.getKey().c())
                .distinct())
        .hasSizeLessThanOrEqualTo(1);
  }

  private static DSparseMatrix square(
      DSparseMatrix matrix, Stationary stationary, boolean stealing, Consumer<Step> observer) {
    Layout c = Layout.sparse(matrix.team(), matrix.rows(), matrix.columns());
    return new DSparseMatrix(
        Assembly.run(
            matrix.team(),
            c,
            result ->
                new SparseProduct(matrix.tiles, matrix.tiles, c, result, Product.BLOCK_BYTES)
                    .run(stationary, stealing, observer)));
  }
}
