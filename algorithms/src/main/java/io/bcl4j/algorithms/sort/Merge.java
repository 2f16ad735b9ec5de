package io.bcl4j.algorithms.sort;

import io.bcl4j.containers.bulk.EncodedArray.Sink;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Merges sorted runs with a tree of losers. Of equal items, that of the earlier run goes first. */
final class Merge<K> {
  private final Order<K> order;
  private final Items[] runs;

  /** The key of each run's current item, or null once the run has ended. */
  private final List<@Nullable K> keys;

  /** The run that has lost at each inner node. Node n has the children 2n and 2n + 1. */
  private final int[] losers;

  Merge(Order<K> order, List<Items> runs) {
    this.order = order;
    this.runs = runs.toArray(Items[]::new);
    this.keys = new ArrayList<@Nullable K>(Collections.nCopies(runs.size(), null));
    this.losers = new int[runs.size()];
  }

  void drain(Sink sorted) {
    for (int run = 0; run < runs.length; run++) {
      advance(run);
    }
    for (int winner = playAll(1); keys.get(winner) != null; winner = replay(winner)) {
      sorted.accept(runs[winner].bytes, runs[winner].at, runs[winner].length);
      advance(winner);
    }
  }

  private void advance(int number) {
    Items run = runs[number];
    keys.set(
        number, run.next() ? order.key(run.bytes, run.at, run.length, keys.get(number)) : null);
  }

  /** Plays the matches below a node, and returns their winner. The runs are the leaves. */
  private int playAll(int node) {
    if (node >= runs.length) {
      return node - runs.length;
    }
    int left = playAll(2 * node);
    int right = playAll(2 * node + 1);
    boolean leftWins = beats(left, right);
    losers[node] = leftWins ? right : left;
    return leftWins ? left : right;
  }

  /** Plays the matches above a run whose item has changed, and returns the new winner. */
  private int replay(int run) {
    int winner = run;
    for (int node = (run + runs.length) / 2; node > 0; node /= 2) {
      int other = losers[node];
      if (beats(other, winner)) {
        losers[node] = winner;
        winner = other;
      }
    }
    return winner;
  }

  private boolean beats(int run, int other) {
    K key = keys.get(run);
    K otherKey = keys.get(other);
    if (key == null || otherKey == null) {
      return key != null;
    }
    int comparison = order.compare(key, otherKey);
    return comparison < 0 || (comparison == 0 && run < other);
  }
}
