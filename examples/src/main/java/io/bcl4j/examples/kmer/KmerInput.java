package io.bcl4j.examples.kmer;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.cli.Progress;
import io.bcl4j.examples.sequence.SequenceFiles;
import java.util.List;
import java.util.OptionalLong;

/** The k-mers in the inputs of a job. After reading them, {@link #verify} before trusting them. */
public final class KmerInput {
  private final Team team;
  private final int k;
  private final boolean canonical;
  private final DistinctKmers distinct = new DistinctKmers();
  private final SequenceFiles files;

  /**
   * Collective. Opens and checks the inputs with these names.
   *
   * @param canonical whether to give the lesser of a k-mer and its reverse complement
   */
  public KmerInput(Team team, List<String> names, int k, boolean canonical)
      throws CommandException {
    this.team = team;
    this.k = k;
    this.canonical = canonical;
    KmerScanner preview = KmerScanner.of(k, canonical, distinct);
    try (Progress progress = Progress.start(team, "checking", OptionalLong.empty())) {
      files = SequenceFiles.open(team, names, preview, progress::advance);
    }
  }

  /** Collective. Estimates the number of distinct k-mers in the large plain files. */
  public long guessDistinct() {
    return distinct.estimate(team);
  }

  /** Collective. Estimates it for all inputs, which may mean reading them. */
  long estimateDistinct() {
    if (!files.previewedAll()) {
      pass("sizing").forEach(distinct);
    }
    return guessDistinct();
  }

  boolean canBeReadAgain() {
    return files.size().isPresent();
  }

  /** Returns the k-mers. Reading them shows a progress bar with this label. */
  public KmerSource pass(String label) {
    return pass(label, canonical);
  }

  /** As {@link #pass}, but each k-mer comes as it is written, so that neighbours overlap. */
  public KmerSource passAsWritten(String label) {
    return pass(label, false);
  }

  private KmerSource pass(String label, boolean flip) {
    return action -> {
      try (Progress progress = Progress.start(team, label, files.size())) {
        files.read(k - 1, KmerScanner.of(k, flip, action), progress::advance);
      }
    };
  }

  /** Reads this rank's share with no progress bar, and so without waiting for any other rank. */
  void localForEach(KmerScanner.Action action) {
    files.read(k - 1, KmerScanner.of(k, canonical, action), _ -> {});
  }

  /** Collective. Throws if a rank has met damage. */
  public void verify() throws CommandException {
    files.verify();
  }
}
