package io.bcl4j.examples.kmer;

import io.bcl4j.containers.Exchange;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;

/**
 * Deals records of a few {@code long}s into bins, each of which belongs to one rank. A sender
 * collects some KB for each bin, so the owner need not look at single records.
 */
public final class Bins {
  /** All of a sender's unsent records take about 4 MB. */
  private static final int BUFFER_WORDS = 1 << 19;

  private static final int LEAST_RECORDS = 32;
  private static final int MOST_RECORDS = 512;

  /** Takes records on the rank that owns their bin. */
  @FunctionalInterface
  public interface Receiver {
    /** Takes the first words of an array, which are whole records, for one of this rank's bins. */
    void accept(int ownBin, long[] words, int length);
  }

  private final int ranks;
  private final int recordWords;
  private final int binWords;
  private final long[] words;
  private final int[] used;
  private final Exchange<long[]> exchange;

  /** Collective. A rank's own bins have the numbers below {@link #perRank}. */
  public Bins(Team team, int bins, int recordWords, Receiver receiver) {
    this.ranks = team.size();
    this.recordWords = recordWords;
    // An odd number of records keeps the bins' ends from meeting in the same sets of the cache.
    this.binWords =
        recordWords
            * (Math.clamp(BUFFER_WORDS / bins / recordWords, LEAST_RECORDS, MOST_RECORDS) - 7 | 1);
    this.words = new long[bins * binWords + 1];
    this.used = new int[bins];
    // An item is records, and then the number of the bin on its rank.
    this.exchange =
        Exchange.open(
            team,
            Codecs.LONGS,
            (item, _) -> receiver.accept((int) item[item.length - 1], item, item.length - 1));
  }

  /** Returns how many of so many bins a rank has at most. */
  public static int perRank(Team team, int bins) {
    return Math.ceilDiv(bins, team.size());
  }

  /** Returns the array into which records are written. */
  public long[] words() {
    return words;
  }

  /** Adds a record to a bin, and returns where in {@link #words} the caller must write it. */
  public int reserve(int bin) {
    if (used[bin] == binWords) {
      send(bin);
    }
    int at = bin * binWords + used[bin];
    used[bin] += recordWords;
    return at;
  }

  private void send(int bin) {
    long[] item = Arrays.copyOfRange(words, bin * binWords, bin * binWords + used[bin] + 1);
    item[used[bin]] = bin / ranks;
    used[bin] = 0;
    exchange.send(bin % ranks, item);
  }

  /** Collective. Returns when the receivers have got all records. */
  public void finish() {
    for (int bin = 0; bin < used.length; bin++) {
      if (used[bin] > 0) {
        send(bin);
      }
    }
    exchange.close();
  }
}
