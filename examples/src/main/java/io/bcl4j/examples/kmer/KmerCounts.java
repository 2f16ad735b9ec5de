package io.bcl4j.examples.kmer;

import io.bcl4j.core.Team;
import java.io.IOException;
import java.util.List;

/**
 * Counts k-mers by their {@link Minimizers}. Every rank cuts its share of the input into runs and
 * deals them into bins. Then it counts the bins that it owns, one at a time, in the cache.
 *
 * <p>A bin whose runs outgrow both its share of a budget and its counts so far is counted at once.
 * So memory follows the distinct k-mers, and counting anew at most doubles the work.
 */
public final class KmerCounts implements AutoCloseable {
  /**
   * What bounds a rank's memory.
   *
   * @param runWords the budget for runs that have yet to be counted
   * @param tableEntries about the most entries of the table on the heap
   */
  record Budget(long runWords, int tableEntries) {
    static final Budget USUAL = new Budget((256 << 20) / Long.BYTES, 200_000);
  }

  /** So much input gives a bin about 15,000 different k-mers. */
  private static final int BYTES_PER_BIN = 1 << 18;

  private static final int FEWEST_BINS = 64;
  private static final int FEWEST_BINS_PER_RANK = 16;
  private static final int BINS_FOR_STREAMS = 2048;

  /** With more, a sender's buffers would leave its cache. */
  private static final int MOST_BINS = 4096;

  private final Pages pages = new Pages();
  private final int bins;
  private final long runWordsPerBin;
  private final BinCounter counter;
  private final List<Pages.Words> runs;
  private final List<Pages.Words> counts;

  private KmerCounts(Team team, KmerInput input, Budget budget) {
    long wanted =
        input.size().isPresent() ? input.size().getAsLong() / BYTES_PER_BIN : BINS_FOR_STREAMS;
    this.bins =
        Math.max(Math.clamp(wanted, FEWEST_BINS, MOST_BINS), FEWEST_BINS_PER_RANK * team.size());
    this.runs = pages.newLists(Bins.perRank(team, bins));
    this.counts = pages.newLists(runs.size());
    this.runWordsPerBin = budget.runWords() / runs.size();
    this.counter =
        new BinCounter(RunLayout.of(input.k), input.canonical, pages, budget.tableEntries());
  }

  /** Collective. Reads all input, or throws on every rank if it is damaged. */
  public static KmerCounts of(Team team, KmerInput input) throws IOException {
    return of(team, input, Budget.USUAL);
  }

  static KmerCounts of(Team team, KmerInput input, Budget budget) throws IOException {
    KmerCounts all = new KmerCounts(team, input, budget);
    RunLayout layout = RunLayout.of(input.k);
    Bins bins = new Bins(team, all.bins, layout.words(), all::receive);
    RunScanner scanner = new RunScanner(layout, Minimizers.of(input.k, all.bins), bins);
    input.read("reading", scanner);
    scanner.flush();
    bins.finish();
    try {
      input.verify();
    } catch (IOException e) {
      all.close();
      throw e;
    }
    return all;
  }

  private void receive(int bin, long[] words, int length) {
    Pages.Words waiting = runs.get(bin);
    Pages.Words known = counts.get(bin);
    waiting.add(words, 0, length);
    if (waiting.size() > Math.max(runWordsPerBin, known.size())) {
      counter.count(known, waiting, table -> table.copyTo(known, 0, table.size()));
    }
  }

  /** Returns the number of bins on all ranks, which suits the size of the input. */
  public int bins() {
    return bins;
  }

  /** Visits this rank's k-mers that occur at least {@code minCount} times, and uses them up. */
  public void localDrain(long minCount, KmerVisitor visitor) {
    for (int bin = 0; bin < runs.size(); bin++) {
      counter.count(
          counts.get(bin),
          runs.get(bin),
          table -> {
            for (int entry = 0, size = table.size(); entry < size; entry++) {
              if (table.count(entry) >= minCount) {
                visitor.visit(table.high(entry), table.low(entry), table.count(entry));
              }
            }
          });
    }
  }

  @Override
  public void close() {
    pages.close();
  }
}
