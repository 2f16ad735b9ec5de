package io.bcl4j.launcher;

import java.util.Collection;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Guesses what a mistyped word should be. Picocli's own guess needs its first two letters right.
 */
final class Spelling {
  private static final int MOST_EDITS = 2;

  private Spelling() {}

  /** Returns "Did you mean …? " for a known word that is near, or that it begins; else nothing. */
  static String question(String typed, Collection<String> known) {
    return known.stream()
        .filter(word -> word.length() > MOST_EDITS && typed.length() > MOST_EDITS)
        .filter(word -> word.startsWith(typed) || edits(typed, word) <= MOST_EDITS)
        .min(Comparator.comparingInt(word -> edits(typed, word)))
        .map(word -> "Did you mean " + word + "? ")
        .orElse("");
  }

  /** The Levenshtein distance. */
  private static int edits(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, 1 + Math.min(row[j], row[j - 1]));
      }
    }
    return row[to.length()];
  }
}
