package io.bcl4j.numeric.product;

import io.bcl4j.numeric.kernel.Csr;
import io.bcl4j.numeric.kernel.SparseBySparse;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.Assembly;
import io.bcl4j.numeric.tiles.Layout;
import io.bcl4j.numeric.tiles.SparseTiles;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Sparse by sparse. Each unit's sum goes straight to the rank that holds its tile of C. */
public final class SparseProduct extends Product {
  /** A step's block of B has about so many bytes at most, if B's entries are spread evenly. */
  private static final double BYTES_PER_FETCH = 64 << 20;

  private final Assembly result;

  public SparseProduct(SparseTiles a, SparseTiles b, Layout c, Assembly result) {
    super(a, b, c);
    this.result = result;
  }

  @Override
  int mostRowsOfB() {
    double rowsOfSteps = (double) b.layout().rows() * c.tileColumns();
    return (int)
        Math.max(1, BYTES_PER_FETCH / (Integer.BYTES + b.bytes() / Math.max(1, rowsOfSteps)));
  }

  @Override
  Worker start(Arena arena, @Nullable BiConsumer<Area, Runnable> locked) {
    Cache<Csr> ofB = new Cache<>(Csr::bytes);
    SparseBySparse kernel = new SparseBySparse();
    List<Csr> summands = new ArrayList<>();
    return step -> {
      Csr x = a.sparse(step.a());
      Csr y = ofB.get(step.b(), _ -> b.sparse(step.b()));
      return () -> {
        Csr product = kernel.multiply(x, y);
        summands.add(step.last() ? product : product.trimmed());
        if (step.last()) {
          result.add(step.c(), Csr.sum(summands));
          summands.clear();
        }
      };
    };
  }
}
