package io.bcl4j.graph.store;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Hashes;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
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

  /** Collective. Returns the set of all ranks' ids, if all are small. */
  Optional<BitSet> allIfSmall(Team team) {
    long[] most =
        team.allReduce(new long[] {others, Math.ceilDiv(small.length(), Long.SIZE)}, Math::max);
    return most[0] > 0
        ? Optional.empty()
        : Optional.of(
            BitSet.valueOf(
                team.allReduce(
                    Arrays.copyOf(small.toLongArray(), (int) most[1]), (a, b) -> a | b)));
  }

  /** Returns the ids in their order. */
  List<Long> ids() {
    LongStream large =
        IntStream.range(0, ids.length).filter(i -> codes[i] != 0).mapToLong(i -> ids[i]);
    return LongStream.concat(small.stream().asLongStream(), large).sorted().boxed().toList();
  }

  /** Returns the names in their order. */
  List<String> names() {
    return names.keySet().stream().sorted().toList();
  }

  /** Returns what turns the codes at an edge's ends into the numbers at their labels' places. */
  LongUnaryOperator translation(List<?> labels, int[] numbers) {
    int[] table = new int[Math.addExact(others, small.length())];
    for (int i = 0; i < numbers.length; i++) {
      table[
              others
                  + (labels.get(i) instanceof Long id
                      ? codeOf(id)
                      : codeOf((String) labels.get(i)))] =
          numbers[i];
    }
    return translation(table);
  }

  /** Takes the number for each code, from the least on. */
  LongUnaryOperator translation(int[] table) {
    int offset = others;
    return edge -> Edge.of(table[offset + Edge.source(edge)], table[offset + Edge.target(edge)]);
  }
}
