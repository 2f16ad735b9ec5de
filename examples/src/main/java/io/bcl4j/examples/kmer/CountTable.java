package io.bcl4j.examples.kmer;

import java.util.Arrays;

/**
 * A hash table from k-mers to counts that is small enough for the processor's cache. Its entries
 * lie side by side in their order of arrival: a count, the low half, and for k above 32 the high
 * half.
 */
public final class CountTable {
  /** What {@link #find} returns if there is no such entry. */
  public static final int ABSENT = -1;

  private static final int LEAST_BITS = 8;

  /** With so many slots for each entry, a search seldom needs a second step. */
  private static final int SLOTS_PER_ENTRY = 4;

  private final boolean wide;
  private final int entryWords;
  private long[] entries = {};

  /** Each holds the index after an entry's last word, or 0. Only the first 2^bits are in use. */
  private int[] slots = {};

  private int bits;
  private int used;
  private int room;

  /** Makes one for k-mers of a length. */
  public CountTable(int k) {
    this.wide = k > Kmer.MAX_SHORT_K;
    this.entryWords = wide ? 3 : 2;
    index(LEAST_BITS);
  }

  /** Returns the number of entries. */
  public int size() {
    return used / entryWords;
  }

  /** Adds to a k-mer's count. */
  public void add(long high, long low, long count) {
    int slot = slotOf(high, low);
    int end = slots[slot];
    if (end != 0) {
      entries[end - entryWords] += count;
    } else {
      append(slot, high, low, count);
    }
  }

  private void append(int slot, long high, long low, long count) {
    entries[used] = count;
    entries[used + 1] = low;
    if (wide) {
      entries[used + 2] = high;
    }
    used += entryWords;
    slots[slot] = used;
    if (used == room) {
      index(bits + 1);
    }
  }

  /** Returns the number of a k-mer's entry, or {@link #ABSENT}. */
  public int find(long high, long low) {
    return slots[slotOf(high, low)] / entryWords - 1;
  }

  private int slotOf(long high, long low) {
    long key = wide ? low + high * 0xC2B2_AE3D_27D4_EB4FL : low;
    int slot = (int) (((key ^ (key >>> Integer.SIZE)) * 0x9E37_79B9_7F4A_7C15L) >>> -bits);
    for (int end = slots[slot]; end != 0 && !holds(end, high, low); end = slots[slot]) {
      slot = (slot + 1) & ((1 << bits) - 1);
    }
    return slot;
  }

  private boolean holds(int end, long high, long low) {
    return wide ? entries[end - 2] == low && entries[end - 1] == high : entries[end - 1] == low;
  }

  private void index(int slotBits) {
    bits = slotBits;
    room = (1 << bits) / SLOTS_PER_ENTRY * entryWords;
    if (slots.length < 1 << bits) {
      slots = new int[1 << bits];
      entries = Arrays.copyOf(entries, room);
    }
    Arrays.fill(slots, 0, 1 << bits, 0);
    for (int entry = 0; entry < size(); entry++) {
      slots[slotOf(high(entry), low(entry))] = (entry + 1) * entryWords;
    }
  }

  /** Returns the high half of an entry's k-mer. */
  public long high(int entry) {
    return wide ? entries[entry * entryWords + 2] : 0;
  }

  /** Returns the low half of an entry's k-mer. */
  public long low(int entry) {
    return entries[entry * entryWords + 1];
  }

  long count(int entry) {
    return entries[entry * entryWords];
  }

  /** Appends some entries to a list. */
  void copyTo(Pages.Words list, int from, int to) {
    list.add(entries, from * entryWords, to * entryWords);
  }

  /** Adds entries that {@link #copyTo} has written. */
  void addAll(long[] words, int length) {
    for (int at = 0; at < length; at += entryWords) {
      add(wide ? words[at + 2] : 0, words[at + 1], words[at]);
    }
  }

  /** Empties the table, and leaves it room for about as many entries as it had. */
  public void clear() {
    int wanted =
        Math.max(Integer.SIZE - Integer.numberOfLeadingZeros(size() * SLOTS_PER_ENTRY), LEAST_BITS);
    used = 0;
    index(Math.min(bits, wanted + 1));
  }
}
