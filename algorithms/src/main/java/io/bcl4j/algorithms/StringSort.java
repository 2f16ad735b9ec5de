package io.bcl4j.algorithms;

import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Sorts strings in their natural order, a few characters at a time. Those and the string's number
 * make one {@code long}, so most comparisons touch no string. In the benchmark {@code text} that
 * takes about half of the time of {@link List#sort}. Equal strings cannot be told apart, so it need
 * not be stable.
 */
final class StringSort {
  private static final int FEW = 12;

  /** Longer common beginnings are left to {@link String#compareTo}, which is quick on them. */
  private static final int DEEPEST = 256;

  private final String[] strings;
  private final long[] keys;
  private final int numberBits;

  private StringSort(String[] strings) {
    this.strings = strings;
    this.keys = LongStream.range(0, strings.length).toArray();
    this.numberBits = Integer.SIZE - Integer.numberOfLeadingZeros(strings.length);
  }

  static void sort(List<String> list) {
    StringSort sort = new StringSort(list.toArray(String[]::new));
    sort.sort(0, list.size(), 0);
    for (int i = 0; i < list.size(); i++) {
      list.set(i, sort.string(i));
    }
  }

  private String string(int place) {
    return strings[number(place)];
  }

  private int number(int place) {
    return (int) (keys[place] & ((1L << numberBits) - 1));
  }

  /** Sorts some places whose strings have their first characters in common. */
  private void sort(int from, int to, int depth) {
    if (to - from <= FEW || depth > DEEPEST) {
      sortWhole(from, to);
      return;
    }
    int bits = pack(from, to, depth, Byte.SIZE) ? Byte.SIZE : Character.SIZE + 1;
    if (bits != Byte.SIZE) {
      pack(from, to, depth, bits);
    }
    Arrays.sort(keys, from, to);
    for (int start = from, end; start < to; start = end) {
      long head = keys[start] >>> numberBits;
      for (end = start + 1; end < to && keys[end] >>> numberBits == head; ) {
        end++;
      }
      if (end - start > 1 && (head & ((1L << bits) - 1)) != 0) { // Else the strings have ended.
        sort(start, end, depth + characters(bits));
      }
    }
  }

  private int characters(int bits) {
    return (Long.SIZE - 1 - numberBits) / bits;
  }

  /**
   * Puts characters into the keys, each as 1 more than its code, and returns whether all fit the
   * bits.
   */
  private boolean pack(int from, int to, int depth, int bits) {
    int all = 0;
    for (int place = from; place < to; place++) {
      String string = string(place);
      long head = 0;
      for (int i = depth; i < depth + characters(bits); i++) {
        int code = i < string.length() ? string.charAt(i) + 1 : 0;
        all |= code;
        head = head << bits | code;
      }
      keys[place] = head << numberBits | number(place);
    }
    return all >>> bits == 0;
  }

  private void sortWhole(int from, int to) {
    String[] few = new String[to - from];
    Arrays.setAll(few, i -> string(from + i));
    Arrays.sort(few);
    for (int i = 0; i < few.length; i++) {
      strings[number(from + i)] = few[i];
    }
  }
}
