package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.serialization.Codecs;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongPredicate;

/**
 * Sorts arrays, and searches sorted ones. The other algorithms are methods of the {@link View}s.
 */
public final class Algorithms {
  private Algorithms() {}

  /**
   * Collective. Sorts an array in its natural order. Arrays of {@code long}s, {@code int}s and
   * {@code double}s are not boxed. Otherwise it is as {@link #sort(DArray, Comparator)}.
   */
  public static <T extends Comparable<? super T>> void sort(DArray<T> array) {
    sort(array, Comparator.<T>naturalOrder());
  }

  /**
   * Collective. Sorts an array in place: equal elements keep their order, and the array its
   * distribution. Each rank needs room on its heap for an even share of the elements, also if most
   * of them are equal.
   *
   * @throws RuntimeException on all ranks, if the comparator throws. The array is then unchanged
   * @throws io.bcl4j.core.JobFailedException if elements vary in size, and a rank has no room in
   *     global memory for those that the order gives it
   */
  public static <T> void sort(DArray<T> array, Comparator<? super T> comparator) {
    long _ = sortAndCount(array, comparator);
  }

  /** Returns how many elements this rank has sorted. */
  static <T> long sortAndCount(DArray<T> array, Comparator<? super T> comparator) {
    Team team = array.team();
    boolean words =
        comparator.equals(Comparator.naturalOrder())
            && List.of(Codecs.LONG, Codecs.INT, Codecs.DOUBLE).contains(array.codec());
    Agreement.same(
        team,
        "a sort of "
            + array.length()
            + " "
            + array.codec().name()
            + (words ? " in their natural order" : ""));
    if (array.length() / team.size() > Integer.MAX_VALUE / 2) {
      throw new IllegalArgumentException(
          "a rank can sort 2^30 elements, and the array has "
              + array.length()
              + ". Use more ranks");
    }
    team.barrier();
    long sorted = words ? new WordSort(array).run() : new ObjectSort<T>(array, comparator).run();
    team.barrier();
    return sorted;
  }

  /**
   * Returns the first index of a sorted array whose element is not less than {@code key}, or else
   * its length. The elements from {@code a} up to {@code b} lie between the lower bounds of the
   * two. Any rank may call it alone, at one {@link DArray#get} for each halving of the length.
   */
  public static <T> long lowerBound(DArray<T> sorted, T key, Comparator<? super T> comparator) {
    return search(sorted.length(), index -> comparator.compare(sorted.get(index), key) >= 0);
  }

  /** Does what {@link #lowerBound} does, for the first element that is greater than {@code key}. */
  public static <T> long upperBound(DArray<T> sorted, T key, Comparator<? super T> comparator) {
    return search(sorted.length(), index -> comparator.compare(sorted.get(index), key) > 0);
  }

  /**
   * Returns the first number that passes a test which all later ones pass too, or else {@code end}.
   */
  static long search(long end, LongPredicate test) {
    long low = 0;
    for (long high = end; low < high; ) {
      long middle = (low + high) >>> 1;
      if (test.test(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
