package io.bcl4j.examples.kmer;

import io.bcl4j.io.Output;

/**
 * Formats the lines of the result, as {@code jellyfish dump -ct} and {@code jellyfish histo} do.
 */
final class CountWriter {
  private static final int MAX_DIGITS = 19;

  private final Output output;
  private final int k;
  private final byte[] line = new byte[Kmer.MAX_K + MAX_DIGITS + 2];

  CountWriter(Output output, int k) {
    this.output = output;
    this.k = k;
  }

  void writeKmer(long high, long low, long count) {
    Kmer.spell(high, low, k, line);
    line[k] = '\t';
    output.write(line, 0, putNumber(k + 1, count, '\n'));
  }

  void writeFrequency(long count, long frequency) {
    output.write(line, 0, putNumber(putNumber(0, count, ' '), frequency, '\n'));
  }

  /** Returns the index after the number and the character that follows it. */
  private int putNumber(int from, long number, char then) {
    int end = from + 1;
    for (long rest = number / 10; rest > 0; rest /= 10) {
      end++;
    }
    long rest = number;
    for (int i = end - 1; i >= from; i--, rest /= 10) {
      line[i] = (byte) ('0' + rest % 10);
    }
    line[end] = (byte) then;
    return end + 1;
  }
}
