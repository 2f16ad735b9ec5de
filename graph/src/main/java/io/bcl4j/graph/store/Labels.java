package io.bcl4j.graph.store;

import io.bcl4j.serialization.Hashes;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Gives the ids or names that one rank has seen codes of 32 bits, until the vertices are numbered.
 * A small id is its own code. Any other label's is the complement of how many came before it.
 */
public final class Labels {
  private static final int SMALL_IDS = 1 << 24;

  private final BitSet small = new BitSet();
  private final Map<String, Integer> names = new HashMap<>();

  /** A hash table of the other ids. A free slot has the code 0. */
  private long[] ids = new long[16];

  private int[] codes = new int[16];
  private int others;

  public int codeOf(long id) {
    if (id >= 0 && id < SMALL_IDS) {
      small.set((int) id);
      return (int) id;
    }
    int slot = slotOf(id);
    int code = codes[slot];
    if (code == 0) {
      code = ~others++;
      ids[slot] = id;
      codes[slot] = code;
      growIfCrowded();
    }
    return code;
  }

  public int codeOf(String name) {
    return names.computeIfAbsent(name, _ -> ~others++);
  }

  private int slotOf(long id) {
    int slot = (int) Hashes.hash(id) & (ids.length - 1);
    while (codes[slot] != 0 && ids[slot] != id) {
      slot = (slot + 1) & (ids.length - 1);
    }
    return slot;
  }

  private void growIfCrowded() {
    if (others > ids.length / 2) {
      long[] oldIds = ids;
      int[] oldCodes = codes;
      ids = new long[Math.multiplyExact(2, oldIds.length)];
      codes = new int[ids.length];
      for (int i = 0; i < oldIds.length; i++) {
        if (oldCodes[i] != 0) {
          int slot = slotOf(oldIds[i]);
          ids[slot] = oldIds[i];
          codes[slot] = oldCodes[i];
        }
      }
    }
  }

  /** Returns the ids in their order. */
  public List<Long> ids() {
    LongStream large =
        IntStream.range(0, ids.length).filter(i -> codes[i] != 0).mapToLong(i -> ids[i]);
    return LongStream.concat(small.stream().asLongStream(), large).sorted().boxed().toList();
  }

  /** Returns the names in their order. */
  public List<String> names() {
    return names.keySet().stream().sorted().toList();
  }

  /** Returns what turns a code into the number that stands at its label's place. */
  IntUnaryOperator translation(List<?> labels, int[] numbers) {
    int offset = others;
    int[] table = new int[Math.addExact(offset, small.length())];
    for (int i = 0; i < numbers.length; i++) {
      table[
              offset
                  + (labels.get(i) instanceof Long id
                      ? codeOf(id)
                      : codeOf((String) labels.get(i)))] =
          numbers[i];
    }
    return code -> table[offset + code];
  }
}
