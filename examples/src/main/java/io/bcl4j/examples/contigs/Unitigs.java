package io.bcl4j.examples.contigs;

import io.bcl4j.core.Team;
import io.bcl4j.examples.kmer.Kmer;
import java.util.List;
import java.util.function.Consumer;

/**
 * Joins {@link Pieces} into the maximal paths that do not branch. Who writes a unitig follows from
 * its bases: a path is joined from both ends and kept on its canonical strand, and a cycle belongs
 * to the one walk that gets around.
 */
final class Unitigs {
  /** Takes a unitig and the sum of its k-mers' counts. */
  interface Action {
    void accept(String text, long counts);
  }

  private final Team team;
  private final Pieces pieces;
  private final MissedPieces missedPieces = new MissedPieces();

  Unitigs(Team team, Pieces pieces) {
    this.team = team;
    this.pieces = pieces;
  }

  /**
   * Visits this rank's share of the unitigs that have ends, and uses it up. It waits for no other
   * rank.
   */
  void localForEachPath(Action action) {
    Walker walker =
        Walker.toTheEnd(
            this::stepAndCount,
            walk -> {
              if (walk.isCanonical()) {
                action.accept(walk.text(), walk.counts());
              }
            });
    while (!pieces.heads().isEmpty()) {
      walker.add(pieces.heads().removeLast());
    }
    walker.finish();
  }

  /** Collective, after the paths. What those have not passed lies on cycles. */
  void forEachCycle(Action action) {
    Consumer<Walk> done = walk -> action.accept(walk.cycleText(), walk.counts());
    pieces.following().localForEach((kmer, _) -> missedPieces.expect(kmer));
    if (missedPieces.anyMissed(team)) {
      Walker walker = Walker.aroundCycles(this::step, done);
      pieces
          .following()
          .localForEach(
              (kmer, _) -> {
                if (missedPieces.mayHaveMissed(kmer)
                    && kmer.equals(pieces.kmers().canonical(kmer))) {
                  walker.add(new Walk(pieces.kmers(), kmer, Piece.NONE));
                }
              });
      walker.finish();
    }
    pieces.cycles().forEach(done);
  }

  private List<Piece> stepAndCount(List<Kmer> at) {
    List<Piece> next = step(at);
    for (int i = 0; i < at.size(); i++) {
      if (!next.get(i).letters().isEmpty()) {
        missedPieces.passed(at.get(i));
      }
    }
    return next;
  }

  private List<Piece> step(List<Kmer> at) {
    return pieces.following().getAll(at, Piece.NONE);
  }
}
