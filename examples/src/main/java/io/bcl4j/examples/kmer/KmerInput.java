package io.bcl4j.examples.kmer;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.Commands;
import io.bcl4j.examples.sequence.SequenceFormat;
import io.bcl4j.examples.sequence.SequenceSink;
import io.bcl4j.io.InputFiles;
import java.io.IOException;
import java.util.List;
import java.util.OptionalLong;

/** The k-mers in the inputs of a job. After reading them, {@link #verify} before trusting them. */
public final class KmerInput {
  final int k;
  final boolean canonical;

  private final Team team;
  private final Alphabet alphabet;
  private final InputFiles files;

  /**
   * Collective. Opens and checks the inputs with these names.
   *
   * @param canonical whether to give the lesser of a k-mer and its reverse complement
   * @param rna whether to read U as T
   */
  public KmerInput(Team team, List<String> names, int k, boolean canonical, boolean rna)
      throws IOException {
    this.team = team;
    this.k = k;
    this.canonical = canonical;
    this.alphabet = new Alphabet(rna);
    this.files = InputFiles.open(team, names, new SequenceFormat(), "checking");
  }

  /** Returns the size of the inputs as they are stored, unless one can be read only once. */
  OptionalLong size() {
    return files.size();
  }

  /** Collective. Gives this rank's share to a sink, and shows a progress bar with a label. */
  void read(String label, SequenceSink sink) {
    files.read(label, SequenceFormat.parser(k - 1, alphabet.before(sink)));
  }

  /** Returns the k-mers one by one. */
  KmerSource pass(String label) {
    return action -> read(label, KmerScanner.of(k, canonical, action));
  }

  /** Collective. Throws if a rank has met damage. */
  void verify() throws IOException {
    files.verify();
  }

  /** Collective. Warns, in the name of a command, if what was read is plainly not DNA. */
  public void warnIfNotDna(String command) {
    alphabet.warning(team).ifPresent(warning -> Commands.warn(team, command, warning));
  }
}
