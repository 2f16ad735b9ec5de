package io.bcl4j.algorithms.sort;

import io.bcl4j.core.Team;
import java.util.ArrayList;
import java.util.List;

/** The external merge sort of one rank's bucket, with global memory in the place of a disk. */
final class BucketSort<K> implements AutoCloseable {
  private final Team team;
  private final Order<K> order;
  private final long heapBudget;

  /** The sorted runs, in the order of their items in the array. */
  private final List<Items> runs = new ArrayList<>();

  private int longestItem;

  BucketSort(Team team, Order<K> order, long heapBudget) {
    this.team = team;
    this.order = order;
    this.heapBudget = heapBudget;
  }

  /** Uses up some queues of items, and returns one with all of them in a stable order. */
  Items sort(List<Items> parts) {
    makeRuns(parts);
    long bytesPerRun = Items.CHUNK_BYTES + ComparatorOrder.decodedBytes(longestItem);
    int runsAtOnce = (int) Math.max(heapBudget / bytesPerRun, 2);
    while (runs.size() > 1) {
      for (int first = 0; first < runs.size() - 1; first++) {
        merge(first, Math.min(first + runsAtOnce, runs.size()));
      }
    }
    return runs.getFirst();
  }

  private void makeRuns(List<Items> parts) {
    Order.Run run = order.newRun();
    for (Items part : parts) {
      while (part.next()) {
        if (run.heapBytes() >= heapBudget) {
          endRun(run);
        }
        run.accept(part.bytes, part.at, part.length);
        longestItem = Math.max(longestItem, part.length);
      }
    }
    endRun(run);
  }

  private void endRun(Order.Run run) {
    Items sorted = new Items(team, order.itemBytes());
    runs.add(sorted);
    run.drainSorted(sorted);
    sorted.finish();
  }

  /** Replaces some neighbouring runs by their merge. */
  private void merge(int from, int to) {
    Items merged = new Items(team, order.itemBytes());
    runs.add(to, merged);
    new Merge<>(order, runs.subList(from, to)).drain(merged);
    merged.finish();
    runs.subList(from, to).clear();
  }

  @Override
  public void close() {
    runs.forEach(Items::close);
  }
}
