package io.bcl4j.examples.kmer;

import java.util.Arrays;
import java.util.function.Consumer;

/** K-mers, gathered so that a container can take all of them in one call. */
final class KmerBatch {
  private static final int CAPACITY = 2048;

  private final long[] highs = new long[CAPACITY];
  private final long[] lows = new long[CAPACITY];
  private final long[] hashes = new long[CAPACITY];
  private int size;

  private KmerBatch() {}

  /** Lends {@code consumer} one batch after another. */
  static void forEach(KmerSource kmers, Consumer<KmerBatch> consumer) {
    KmerBatch batch = new KmerBatch();
    kmers.forEach(
        (high, low) -> {
          batch.highs[batch.size] = high;
          batch.lows[batch.size++] = low;
          if (batch.size == CAPACITY) {
            consumer.accept(batch);
            batch.size = 0;
          }
        });
    consumer.accept(batch);
  }

  long[] hashes() {
    for (int i = 0; i < size; i++) {
      hashes[i] = Kmer.hash(highs[i], lows[i]);
    }
    return size == CAPACITY ? hashes : Arrays.copyOf(hashes, size);
  }

  void give(int index, KmerScanner.Action action) {
    action.accept(highs[index], lows[index]);
  }
}
