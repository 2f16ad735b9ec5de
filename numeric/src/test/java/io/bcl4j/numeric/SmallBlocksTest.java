package io.bcl4j.numeric;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.numeric.kernel.DenseKernel;
import io.bcl4j.numeric.product.DenseProduct;
import io.bcl4j.numeric.product.MixedProduct;
import io.bcl4j.numeric.product.Product;
import io.bcl4j.numeric.product.SparseProduct;
import io.bcl4j.numeric.product.Stationary;
import io.bcl4j.numeric.tiles.Assembly;
import io.bcl4j.numeric.tiles.Layout;
import io.bcl4j.testkit.CountingBackend;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.util.Random;
import java.util.function.LongUnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;

/** Gives products so little heap that small matrices take the paths of huge ones. */
class SmallBlocksTest {
  @RankTest(ranks = 2)
  @RunOn({"shm", "hostile"})
  void productsInManyBlocksEqualEjml(Bcl bcl) {
    Random random = new Random(2);
    long before = Samples.bytesInUse(bcl);
    for (Stationary stationary : Stationary.values()) {
      for (double density : new double[] {0.02, 0.5}) {
        DMatrixRMaj a = Samples.random(random, 40, 30, density);
        DMatrixRMaj b = Samples.random(random, 30, 20, density);
        DMatrixRMaj expected = CommonOps_DDRM.mult(a, b, null);
        Layout c = new Layout(40, 20, Samples.tiling(random, bcl, 40, 20));
        long blockBytes = density < 0.1 ? 40 : 400;
        try (DSparseMatrix left =
                Samples.builder(bcl, a, Samples.tiling(random, bcl, 40, 30)).buildSparse();
            DSparseMatrix right =
                Samples.builder(bcl, b, Samples.tiling(random, bcl, 30, 20)).buildSparse();
            DDenseMatrix dense = DDenseMatrix.copyOf(right);
            DDenseMatrix mixed = DDenseMatrix.create(bcl, 40, 20, c.tiling());
            DSparseMatrix sparse =
                new DSparseMatrix(
                    Assembly.run(
                        bcl,
                        c,
                        result ->
                            new SparseProduct(left.tiles, right.tiles, c, result, blockBytes)
                                .run(stationary, true, _ -> {})))) {
          new MixedProduct(left.tiles, dense.tiles, mixed.tiles, blockBytes)
              .run(stationary, true, _ -> {});
          Samples.assertEqual(sparse, expected);
          Samples.assertEqual(mixed, expected);
        }
      }
    }
    assertThat(Samples.bytesInUse(bcl)).isEqualTo(before);
  }

  /** The dense product reuses the memory of an evicted tile while it multiplies another. */
  @Test
  void aDenseProductFetchesEvictedTilesAgain() {
    DMatrixRMaj a = Samples.random(new Random(3), 30, 30, 1);
    DMatrixRMaj expected = CommonOps_DDRM.mult(a, a, null);
    Tiling tiling = new Tiling(4, 4, 2, 1);
    CountingBackend counting = new CountingBackend();
    Bcl.run(
        2,
        counting,
        bcl -> {
          DDenseMatrix matrix = Samples.builder(bcl, a, tiling).buildDense();
          LongUnaryOperator bytesMoved =
              blockBytes -> {
                DDenseMatrix c = DDenseMatrix.create(bcl, 30, 30, tiling);
                Product product =
                    new DenseProduct(
                        matrix.tiles,
                        matrix.tiles,
                        c.tiles,
                        DenseKernel.choose("none"),
                        blockBytes);
                long bytes =
                    counting.measure(bcl, () -> product.run(Stationary.C, false, _ -> {})).bytes();
                Samples.assertEqual(c, expected);
                return bytes;
              };
          assertThat(bytesMoved.applyAsLong(1)).isGreaterThan(2 * bytesMoved.applyAsLong(1 << 20));
        });
  }
}
