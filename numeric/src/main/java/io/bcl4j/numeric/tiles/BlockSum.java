package io.bcl4j.numeric.tiles;

import io.bcl4j.numeric.kernel.Csr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Adds up blocks for one area of a new matrix, which lies within a tile. It works on the heap while
 * they fit a budget, and else in global memory.
 */
public final class BlockSum {
  private final Assembly assembly;
  private final Area area;
  private final long budgetBytes;
  private final List<Csr> summands = new ArrayList<>();
  private long bytes;
  private @Nullable TileSorter sorter;

  public BlockSum(Assembly assembly, Area area, long budgetBytes) {
    this.assembly = assembly;
    this.area = area;
    this.budgetBytes = budgetBytes;
  }

  /** Adds a block of the area's size. The caller may then overwrite its columns and values. */
  public void add(Csr block) {
    if (block.entries() == 0) {
      return;
    }
    bytes += block.bytes();
    if (sorter == null && bytes <= budgetBytes) {
      summands.add(block.trimmed());
      return;
    }
    if (sorter == null) {
      sorter = assembly.sorter(area);
    }
    summands.add(block);
    for (Csr summand : summands) {
      sorter.reserve(summand.entries());
      assembly.inTile(area, summand).forEach(sorter::add);
    }
    summands.clear();
  }

  /** Adds the last block, and gives the sum to the assembly. A lone block is not copied first. */
  public void finish(Csr last) {
    if (sorter == null) {
      summands.add(last);
      assembly.add(area, Csr.sum(summands));
    } else {
      add(last);
      assembly.add(sorter);
    }
  }
}
