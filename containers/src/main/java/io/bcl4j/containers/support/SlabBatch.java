package io.bcl4j.containers.support;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.kit.ContainerMemory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.LongConsumer;

/**
 * Stores and frees many blocks of one rank's {@link Slabs}, with the round trips of one for each
 * page.
 */
public record SlabBatch(ContainerMemory memory, Slabs slabs) {
  /**
   * Stores some of the items, and puts each one's reference at its number. The next fence orders
   * the writes. If this throws, the references that are there have yet to be freed.
   */
  public void store(Encoded items, int[] numbers, long[] references) {
    long[] bySize = new long[numbers.length];
    Arrays.setAll(
        bySize,
        i -> (long) SlabLayout.blockBytes(items.length(numbers[i])) << Integer.SIZE | numbers[i]);
    Arrays.sort(bySize);
    for (int from = 0, to = 0; from < bySize.length; ) {
      int size = (int) (bySize[from] >>> Integer.SIZE);
      while (to < bySize.length && bySize[to] >>> Integer.SIZE == size) {
        to++;
      }
      int first = from;
      int[] next = {from};
      if (size <= SlabLayout.LARGEST_BLOCK) {
        from +=
            tryAllocate(
                size,
                to - from,
                i -> items.length((int) bySize[first + i]),
                reference -> references[(int) bySize[next[0]++]] = reference);
      }
      for (int i = first; i < from; i++) {
        int item = (int) bySize[i];
        memory.rputAsync(
            slabs.address(references[item]), items.array(), items.start(item), items.length(item));
      }
      if (from == first) { // A single store waits for its turn, and reclaims memory if it must.
        int item = (int) bySize[from++];
        references[item] = slabs.store(items.array(), items.start(item), items.length(item));
      }
    }
    memory.await(GlobalMemory.rankOf(slabs.address(0)));
  }

  private int tryAllocate(int size, int wanted, IntUnaryOperator lengths, LongConsumer references) {
    try {
      return slabs.tryAllocateMany(size, wanted, lengths, references);
    } catch (OutOfGlobalMemoryException leftToASingleStore) {
      return 0;
    }
  }

  /** Frees the blocks of those references that are not 0. */
  public void free(long[] references) {
    Map<Long, long[]> pages = new HashMap<>();
    for (long reference : references) {
      if (SlabLayout.isSmall(reference)) {
        pages.computeIfAbsent(slabs.page(reference), _ -> new long[] {reference, 0})[1] |=
            1L << SlabLayout.index(reference);
      } else if (reference != 0) {
        slabs.free(reference);
      }
    }
    byte[] words = new byte[2 * Long.BYTES];
    for (long[] referenceAndBits : pages.values()) {
      for (long attempt = 0;
          !slabs.tryFreeSmall(referenceAndBits[0], referenceAndBits[1], words);
          attempt++) {
        memory.pause(attempt);
      }
    }
  }
}
