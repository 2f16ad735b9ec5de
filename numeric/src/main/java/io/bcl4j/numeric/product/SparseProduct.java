package io.bcl4j.numeric.product;

import io.bcl4j.numeric.kernel.Csr;
import io.bcl4j.numeric.kernel.SparseBySparse;
import io.bcl4j.numeric.kernel.SparseBySparse.Factor;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.Assembly;
import io.bcl4j.numeric.tiles.BlockSum;
import io.bcl4j.numeric.tiles.Layout;
import io.bcl4j.numeric.tiles.SparseTiles;
import java.lang.foreign.Arena;
import java.util.Iterator;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Sparse by sparse. Each unit's sum goes straight to the rank that holds its tile of C. */
public final class SparseProduct extends Product {
  /** A step's area of B has about so many bytes at most, if B's entries are spread evenly. */
  private static final double BYTES_PER_FETCH = 64 << 20;

  private final Assembly result;

  public SparseProduct(SparseTiles a, SparseTiles b, Layout c, Assembly result, long blockBytes) {
    super(a, b, c, blockBytes);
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
    return new SparseWorker();
  }

  /** Multiplies each block of a step's area of A by each block of its area of B. */
  private final class SparseWorker implements Worker {
    /** Roughly what the cache takes for an area, besides its block. */
    private static final int CACHED_AREA_BYTES = 256;

    /** An area has no block here if its entries do not fit one. */
    private final Cache<Optional<Factor>> ofB =
        new Cache<>(cacheBytes(), whole -> CACHED_AREA_BYTES + whole.map(Factor::bytes).orElse(0L));

    private final SparseBySparse kernel = new SparseBySparse();
    private final int productEntries =
        (int) Math.max(1, blockBytes / (Double.BYTES + Integer.BYTES));
    private @Nullable BlockSum unitSum;

    @Override
    public Runnable fetch(Step step) {
      Iterator<Csr> ofA = a.blocks(step.a(), blockEntries());
      Csr first = ofA.next();
      Optional<Factor> whole = ofB.get(step.b(), _ -> readWhole(step.b()));
      return () -> {
        BlockSum sum = unitSum == null ? new BlockSum(result, step.c(), blockBytes) : unitSum;
        unitSum = step.last() ? null : sum;
        Csr newest = multiply(first, step.b(), whole, sum);
        while (ofA.hasNext()) {
          sum.add(newest);
          newest = multiply(ofA.next(), step.b(), whole, sum);
        }
        if (step.last()) {
          sum.finish(newest);
        } else {
          sum.add(newest);
        }
      };
    }

    private Optional<Factor> readWhole(Area area) {
      Iterator<Csr> blocks = b.blocks(area, blockEntries());
      Csr first = blocks.next();
      return blocks.hasNext() ? Optional.empty() : Optional.of(new Factor(first));
    }

    /** Adds the product to a sum, apart from its last block, which it returns. */
    private Csr multiply(Csr x, Area area, Optional<Factor> whole, BlockSum sum) {
      if (whole.isPresent()) {
        return multiply(x, whole.get(), sum);
      }
      Csr newest = Csr.empty(x.height(), area.width());
      for (Iterator<Csr> blocks = b.blocks(area, blockEntries()); blocks.hasNext(); ) {
        sum.add(newest);
        newest = multiply(x, new Factor(blocks.next()), sum);
      }
      return newest;
    }

    private Csr multiply(Csr x, Factor y, BlockSum sum) {
      for (int done = 0; ; ) {
        Csr product = kernel.multiply(x, done, y, productEntries);
        done += product.rows().length;
        if (done == x.rows().length) {
          return product;
        }
        sum.add(product);
      }
    }
  }
}
