package io.bcl4j.algorithms;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/** Keeps the k greatest of many objects. Of equal ones, that with the lower index is greater. */
final class TopObjects<T> {
  private final int k;
  private final Comparator<Indexed<T>> greatestFirst;
  private final PriorityQueue<Indexed<T>> kept;

  TopObjects(int k, Comparator<? super T> comparator) {
    this.k = k;
    this.greatestFirst = Indexed.order(comparator.reversed());
    this.kept = new PriorityQueue<>(greatestFirst.reversed());
  }

  /** Takes a candidate. It is not called if k is 0. */
  void add(T value, long index) {
    Indexed<T> candidate = new Indexed<>(value, index);
    if (kept.size() < k) {
      kept.add(candidate);
    } else if (greatestFirst.compare(candidate, kept.element()) < 0) {
      kept.remove();
      kept.add(candidate);
    }
  }

  List<Indexed<T>> descending() {
    return kept.stream().sorted(greatestFirst).toList();
  }
}
