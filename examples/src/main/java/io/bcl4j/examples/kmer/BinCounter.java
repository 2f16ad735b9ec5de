package io.bcl4j.examples.kmer;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Counts one bin at a time in a {@link CountTable}. If a bin has too many different k-mers for
 * that, as when one minimizer takes most of the input, it is split by hash, and each part is
 * counted alone.
 *
 * <p>Reads cover each place many times, so most runs have twins. Runs of up to two words are
 * therefore counted first, and only the distinct ones are cut into k-mers.
 */
final class BinCounter {
  private static final int PART_BITS = 4;
  private static final int RUNS_AT_ONCE = 512;

  private final RunLayout layout;
  private final boolean canonical;
  private final Pages pages;
  private final int mostEntries;
  private final CountTable table;
  private final CountTable distinctRuns;

  BinCounter(RunLayout layout, boolean canonical, Pages pages, int mostEntries) {
    this.layout = layout;
    this.canonical = canonical;
    this.pages = pages;
    this.mostEntries = mostEntries;
    this.table = new CountTable(layout.k());
    this.distinctRuns = new CountTable(layout.words() * RunLayout.BASES_PER_WORD);
  }

  /**
   * Empties both lists, and then lends the sums to an action, in tables with no k-mer in common.
   */
  void count(Pages.Words counts, Pages.Words runs, Consumer<CountTable> action) {
    List<Pages.Words> parts = new ArrayList<>();
    addCounts(counts, parts, 0);
    runs.drain(
        (words, length) -> {
          if (layout.words() > 2) {
            addLongest(words, length);
            splitIfFull(parts, 0);
            return;
          }
          countRuns(words, length);
          if (distinctRuns.size() > mostEntries) {
            addDistinctRuns(parts);
          }
        });
    addDistinctRuns(parts);
    finish(parts, 0, action);
  }

  private void addLongest(long[] words, int length) {
    for (int at = 0; at < length; at += 3) {
      addLong(words[at + 2], words[at + 1], words[at], 1);
    }
  }

  private void countRuns(long[] words, int length) {
    int step = layout.words();
    for (int at = 0; at < length; at += step) {
      distinctRuns.add(step == 1 ? 0 : words[at + 1], words[at], 1);
    }
  }

  private void addDistinctRuns(List<Pages.Words> parts) {
    for (int from = 0, size = distinctRuns.size(); from < size; from += RUNS_AT_ONCE) {
      addRuns(from, Math.min(from + RUNS_AT_ONCE, size));
      splitIfFull(parts, 0);
    }
    distinctRuns.clear();
  }

  private void addRuns(int from, int to) {
    for (int run = from; run < to; run++) {
      long first = distinctRuns.low(run);
      long last = layout.words() == 1 ? first : distinctRuns.high(run);
      if (layout.k() <= Kmer.MAX_SHORT_K) {
        addShort(last, first, distinctRuns.count(run));
      } else {
        addLong(last, last, first, distinctRuns.count(run));
      }
    }
  }

  private void addCounts(Pages.Words counts, List<Pages.Words> parts, int depth) {
    counts.drain(
        (words, length) -> {
          table.addAll(words, length);
          splitIfFull(parts, depth);
        });
  }

  private void finish(List<Pages.Words> parts, int depth, Consumer<CountTable> action) {
    if (parts.isEmpty()) {
      action.accept(table);
      table.clear();
      return;
    }
    split(parts, depth);
    for (Pages.Words part : parts) {
      List<Pages.Words> smaller = new ArrayList<>();
      addCounts(part, smaller, depth + 1);
      finish(smaller, depth + 1, action);
    }
  }

  private void splitIfFull(List<Pages.Words> parts, int depth) {
    if (table.size() > mostEntries) {
      if (parts.isEmpty()) {
        parts.addAll(pages.newLists(1 << PART_BITS));
      }
      split(parts, depth);
    }
  }

  private void split(List<Pages.Words> parts, int depth) {
    for (int entry = 0; entry < table.size(); entry++) {
      long hash = Kmer.hash(table.high(entry) + depth, table.low(entry));
      table.copyTo(parts.get((int) (hash >>> -PART_BITS)), entry, entry + 1);
    }
    table.clear();
  }

  /**
   * Goes from the run's last k-mer to its first. The other strand gains the complement of each new
   * first base.
   */
  private void addShort(long lastWord, long firstWord, long count) {
    int unused = Long.SIZE - 2 * layout.k();
    long mask = -1L >>> unused;
    long low = firstWord;
    long high = lastWord;
    long reverse = Kmer.reverseComplement(low) >>> unused;
    for (int left = (int) (high >>> RunLayout.COUNT_SHIFT); left > 0; left--) {
      table.add(0, canonical ? Kmer.minUnsigned(low & mask, reverse) : low & mask, count);
      low = low >>> 2 | high << -2;
      high >>>= 2;
      reverse = (reverse << 2 | ~low << unused >>> -2) & mask;
    }
  }

  private void addLong(long lastWord, long secondWord, long firstWord, long count) {
    int unused = 2 * Long.SIZE - 2 * layout.k();
    long mask = -1L >>> unused;
    long low = firstWord;
    long high = secondWord;
    long top = lastWord;
    long reverseHigh = Kmer.reverseComplement(low) >>> unused;
    long reverseLow =
        Kmer.reverseComplement(low) << -unused | Kmer.reverseComplement(high) >>> unused;
    for (int left = (int) (top >>> RunLayout.COUNT_SHIFT); left > 0; left--) {
      long forwardHigh = high & mask;
      long flip = canonical ? (reverseHigh - forwardHigh) >> -1 : 0; // All ones, or none.
      if (canonical && reverseHigh == forwardHigh && Long.compareUnsigned(reverseLow, low) < 0) {
        flip = -1;
      }
      table.add(
          forwardHigh ^ ((forwardHigh ^ reverseHigh) & flip),
          low ^ ((low ^ reverseLow) & flip),
          count);
      low = low >>> 2 | high << -2;
      high = high >>> 2 | top << -2;
      top >>>= 2;
      reverseHigh = (reverseHigh << 2 | reverseLow >>> -2) & mask;
      reverseLow = reverseLow << 2 | ~high << unused >>> -2;
    }
  }
}
