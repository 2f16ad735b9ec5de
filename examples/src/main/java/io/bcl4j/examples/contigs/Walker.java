package io.bcl4j.examples.contigs;

import io.bcl4j.examples.kmer.Kmer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Moves many walks in step. One walk has to wait for each lookup before it knows the next, but the
 * lookups of different walks can share a round trip.
 */
final class Walker {
  /** Knows the way. */
  @FunctionalInterface
  interface Guide {
    /** Returns what follows each k-mer, with no letters where a walk has to stop. */
    List<Piece> next(List<Kmer> kmers);
  }

  private static final int WALKS_AT_ONCE = 512;

  private final Guide guide;
  private final boolean seeksCycles;
  private final Consumer<Walk> done;
  private List<Walk> walks = new ArrayList<>();

  private Walker(Guide guide, boolean seeksCycles, Consumer<Walk> done) {
    this.guide = guide;
    this.seeksCycles = seeksCycles;
    this.done = done;
  }

  /** Takes each walk as far as the guide leads, and hands it to {@code done}. */
  static Walker toTheEnd(Guide guide, Consumer<Walk> done) {
    return new Walker(guide, false, done);
  }

  /**
   * Hands over only the walks that come back to their start. A walk gives up when it is outranked,
   * so if one starts at every piece of a cycle, exactly one gets around, and no rank has to claim
   * anything.
   */
  static Walker aroundCycles(Guide guide, Consumer<Walk> done) {
    return new Walker(guide, true, done);
  }

  void add(Walk walk) {
    walks.add(walk);
    while (walks.size() == WALKS_AT_ONCE) {
      step();
    }
  }

  void finish() {
    while (!walks.isEmpty()) {
      step();
    }
  }

  private void step() {
    List<Piece> next = guide.next(walks.stream().map(Walk::end).toList());
    List<Walk> going = new ArrayList<>(WALKS_AT_ONCE);
    for (int i = 0; i < walks.size(); i++) {
      Walk walk = walks.get(i);
      walk.extend(next.get(i));
      boolean stopped = next.get(i).letters().isEmpty();
      if (seeksCycles ? !stopped && walk.end().equals(walk.start()) : stopped) {
        done.accept(walk);
      } else if (!stopped && !(seeksCycles && walk.isOutranked())) {
        going.add(walk);
      }
    }
    walks = going;
  }
}
