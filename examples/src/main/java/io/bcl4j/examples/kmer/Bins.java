package io.bcl4j.examples.kmer;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Shuffle;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;

/**
 * Deals records of a few {@code long}s into bins, each of which belongs to one rank. A sender
 * groups some KB of records by their bin before it shuffles them, so the owner need not look at
 * single records.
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
  private final Shuffle shuffle;
  private final Receiver receiver;
  private final long[] received;

  /** Collective. A rank's own bins have the numbers below {@link #perRank}. */
  public Bins(Team team, int bins, int recordWords, Receiver receiver) {
    this.ranks = team.size();
    this.recordWords = recordWords;
    // An odd number of records keeps the bins' ends from meeting in the same sets of the cache.
    this.binWords =
        recordWords
            * (Math.clamp(BUFFER_WORDS / bins / recordWords, LEAST_RECORDS, MOST_RECORDS) - 7 | 1);
    this.words = new long[bins * binWords];
    this.used = new int[bins];
    this.receiver = receiver;
    this.received = new long[binWords];
    this.shuffle = Shuffle.open(team, "the bins", (_, chunk, from, to) -> receive(chunk, from, to));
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

  /** An item is the number of the bin on its rank, the number of words, and those words. */
  private void send(int bin) {
    ByteWriter item = shuffle.to(bin % ranks);
    item.writeInt(bin / ranks);
    item.writeInt(used[bin]);
    for (int at = bin * binWords, end = at + used[bin]; at < end; at++) {
      item.writeLong(words[at]);
    }
    used[bin] = 0;
  }

  private void receive(byte[] chunk, int from, int to) {
    for (int at = from; at < to; ) {
      int ownBin = LittleEndian.getInt(chunk, at);
      int length = LittleEndian.getInt(chunk, at + Integer.BYTES);
      at += 2 * Integer.BYTES;
      for (int i = 0; i < length; i++) {
        received[i] = LittleEndian.getLong(chunk, at + i * Long.BYTES);
      }
      at += length * Long.BYTES;
      receiver.accept(ownBin, received, length);
    }
  }

  /** Collective. Returns when the receivers have got all records. */
  public void finish() {
    for (int bin = 0; bin < used.length; bin++) {
      if (used[bin] > 0) {
        send(bin);
      }
    }
    shuffle.close();
  }
}
