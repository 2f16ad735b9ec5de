package io.bcl4j.examples.kmer;

import java.util.Arrays;
import java.util.function.Consumer;

/** K-mers and their hashes, gathered so that a filter can be asked for all of them at once. */
final class KmerBatch {
  private static final int CAPACITY = 2048;

  private final long[] highs = new long[CAPACITY];
  private final long[] lows = new long[CAPACITY];
  private final long[] hashes = new long[CAPACITY];
  private int size;
  private long checksum;

  private KmerBatch() {}

  /** Lends {@code consumer} one batch after another, and returns a checksum of all the k-mers. */
  static long forEach(KmerSource kmers, Consumer<KmerBatch> consumer) {
    KmerBatch batch = new KmerBatch();
    kmers.forEach(
        (high, low) -> {
          batch.add(high, low);
          if (batch.size == CAPACITY) {
            consumer.accept(batch);
            batch.size = 0;
          }
        });
    consumer.accept(batch);
    return batch.checksum;
  }

  long[] hashes() {
    return size == CAPACITY ? hashes : Arrays.copyOf(hashes, size);
  }

  void give(int index, KmerScanner.Action action) {
    action.accept(highs[index], lows[index]);
  }

  private void add(long high, long low) {
    highs[size] = high;
    lows[size] = low;
    hashes[size] = Kmer.hash(high, low);
    checksum += hashes[size++];
  }
}
