package io.bcl4j.examples.kmer;

import io.bcl4j.core.Team;
import io.bcl4j.examples.sequence.SequenceSink;
import java.util.Optional;

/** Reads U as T if that is asked for, and samples the letters to tell RNA and protein from DNA. */
final class Alphabet {
  /** After this many letters, only one in {@link #STRIDE} is looked at. */
  private static final int LOOKED_AT_WHOLE = 1 << 16;

  private static final int STRIDE = 1021;

  /** Amino acids whose letters no code for nucleotides uses. They make up a third of a protein. */
  private static final String ONLY_IN_PROTEINS = "EFILPQ";

  /** The share of letters from which on there is no doubt. */
  private static final double PLAIN = 0.05;

  private static final int LETTER_BITS = 0x1F;

  private final boolean rna;
  private final long[] counts = new long[LETTER_BITS + 1];
  private long sampled;
  private int skip;

  Alphabet(boolean rna) {
    this.rna = rna;
  }

  /** Returns a sink that samples letters, and passes them on as DNA. */
  SequenceSink before(SequenceSink sink) {
    return new SequenceSink() {
      private byte[] copy = {};

      @Override
      public void append(byte[] letters, int from, int to) {
        sample(letters, from, to);
        if (!rna) {
          sink.append(letters, from, to);
          return;
        }
        copy = copy.length < to - from ? new byte[to - from] : copy;
        for (int i = from; i < to; i++) {
          copy[i - from] = letters[i] == 'U' || letters[i] == 'u' ? (byte) 'T' : letters[i];
        }
        sink.append(copy, 0, to - from);
      }

      @Override
      public void endSequence() {
        sink.endSequence();
      }
    };
  }

  private void sample(byte[] letters, int from, int to) {
    int at = from + skip;
    while (at < to) {
      int step = sampled++ < LOOKED_AT_WHOLE ? 1 : STRIDE;
      counts[letters[at] < 'A' ? 0 : letters[at] & LETTER_BITS] += step;
      at += step;
    }
    skip = at - to;
  }

  /** Collective. Returns what to tell the user, if the letters so far were plainly not DNA. */
  Optional<String> warning(Team team) {
    long[] all = team.allReduce(counts, Long::sum);
    long letters = 0;
    long ofProteins = 0;
    for (char letter = 'A'; letter <= 'Z'; letter++) {
      letters += all[letter & LETTER_BITS];
      ofProteins += ONLY_IN_PROTEINS.indexOf(letter) < 0 ? 0 : all[letter & LETTER_BITS];
    }
    if (ofProteins > PLAIN * letters) {
      return Optional.of("the input looks like protein. Only runs of A, C, G and T give k-mers");
    }
    return !rna && all['U' & LETTER_BITS] > PLAIN * letters
        ? Optional.of(
            "the input looks like RNA, and every U ends a k-mer. Pass --rna to read U as T")
        : Optional.empty();
  }
}
