package io.bcl4j.graph.store;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Hashes;

/**
 * A set of {@linkplain Label labels} in this rank's global memory. A label's index is the number of
 * labels that were added before it.
 */
final class LabelTable implements AutoCloseable {
  private static final int FIRST_SLOTS = 64;

  private final Team team;
  private final boolean named;

  /** The words of all labels, one label after another. */
  private final LocalLongs words;

  /** Where the words of each name start, and where the last one's end. Ids need none. */
  private final LocalLongs starts;

  /** A hash table. A slot is 0, or has 32 bits of a label's hash above its index plus 1. */
  private LocalLongs slots;

  private int size;

  LabelTable(Team team, boolean named) {
    this.team = team;
    this.named = named;
    this.words = new LocalLongs(team);
    this.starts = new LocalLongs(team);
    this.slots = new LocalLongs(team);
  }

  int size() {
    return size;
  }

  /** Returns the index of a label, which is added if it is new. */
  int indexOf(long[] label) {
    if (size >= slots.length() / 2) {
      growSlots();
    }
    long hash = label.length;
    for (long word : label) {
      hash = Hashes.hash(hash ^ word);
    }
    long tag = hash >>> Integer.SIZE;
    long mask = slots.length() - 1;
    for (long at = tag & mask; ; at = (at + 1) & mask) {
      long slot = slots.get(at);
      if (slot == 0) {
        append(label);
        slots.set(at, tag << Integer.SIZE | size);
        return size - 1;
      } else if (slot >>> Integer.SIZE == tag && isAt((int) slot - 1, label)) {
        return (int) slot - 1;
      }
    }
  }

  private boolean isAt(int index, long[] label) {
    long start = startOf(index);
    boolean same = startOf(index + 1) - start == label.length;
    for (int i = 0; same && i < label.length; i++) {
      same = words.get(start + i) == label[i];
    }
    return same;
  }

  private void append(long[] label) {
    if (size == Partition.MOST_VERTICES) {
      throw new IllegalArgumentException(
          "a graph may have " + Partition.MOST_VERTICES + " vertices, and this has more");
    }
    starts.growTo(named ? size + 2L : 0);
    long start = startOf(size);
    words.growTo(start + label.length);
    for (int i = 0; i < label.length; i++) {
      words.set(start + i, label[i]);
    }
    size++;
    if (named) {
      starts.set(size, start + label.length);
    }
  }

  private void growSlots() {
    LocalLongs larger = new LocalLongs(team);
    larger.growTo(Math.max(2 * slots.length(), FIRST_SLOTS));
    long mask = larger.length() - 1;
    for (long old = 0; old < slots.length(); old++) {
      long slot = slots.get(old);
      if (slot != 0) {
        long at = slot >>> Integer.SIZE & mask;
        while (larger.get(at) != 0) {
          at = (at + 1) & mask;
        }
        larger.set(at, slot);
      }
    }
    slots.close();
    slots = larger;
  }

  private long startOf(int index) {
    return named ? starts.get(index) : index;
  }

  long[] get(int index) {
    return prefix(index, Integer.MAX_VALUE);
  }

  /** Returns at most so many of a label's first words. */
  long[] prefix(int index, int most) {
    long start = startOf(index);
    long[] label = new long[(int) Math.min(startOf(index + 1) - start, most)];
    for (int i = 0; i < label.length; i++) {
      label[i] = words.get(start + i);
    }
    return label;
  }

  /** Frees the hash table. No label may be added or looked up after this. */
  void seal() {
    slots.close();
  }

  /** Fills an empty array with the indices in the order of their labels, by a merge sort. */
  void sortInto(LocalLongs order) {
    order.growTo(size);
    try (LocalLongs spare = new LocalLongs(team)) {
      spare.growTo(size);
      for (int index = 0; index < size; index++) {
        order.set(index, index);
        spare.set(index, index);
      }
      sort(spare, order, 0, size);
    }
  }

  /** Sorts a range of the target. Both arrays start with the same indices there. */
  private void sort(LocalLongs source, LocalLongs target, int from, int to) {
    if (to - from < 2) {
      return;
    }
    int middle = (from + to) >>> 1;
    sort(target, source, from, middle);
    sort(target, source, middle, to);
    for (int at = from, left = from, right = middle; at < to; at++) {
      boolean takeLeft =
          right == to
              || (left < middle && isBefore((int) source.get(left), (int) source.get(right)));
      target.set(at, source.get(takeLeft ? left++ : right++));
    }
  }

  private boolean isBefore(int one, int other) {
    long a = startOf(one);
    long b = startOf(other);
    long endA = startOf(one + 1);
    long endB = startOf(other + 1);
    for (; a < endA && b < endB; a++, b++) {
      if (words.get(a) != words.get(b)) {
        return words.get(a) < words.get(b);
      }
    }
    return b < endB;
  }

  @Override
  public void close() {
    slots.close();
    starts.close();
    words.close();
  }
}
