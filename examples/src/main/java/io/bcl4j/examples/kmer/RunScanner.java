package io.bcl4j.examples.kmer;

import io.bcl4j.examples.sequence.SequenceSink;

/**
 * Cuts sequences into {@linkplain RunLayout runs}, and deals them to their bins.
 *
 * <p>It collects some thousand bases, and goes over them in several short loops. Those have no
 * branch that depends on the bases, and the compiler turns the one for the minimizers into vector
 * instructions.
 */
final class RunScanner implements SequenceSink {
  private static final int CAPACITY = 4096;

  private final int k;
  private final RunLayout layout;
  private final Minimizers minimizers;
  private final Bins bins;

  // For each base that was collected: the 32 bases, and the hash of the m, that end with it.
  private final long[] windows = new long[CAPACITY];
  private final int[] hashes = new int[CAPACITY];

  /** For each base, the minimizer of the k-mer that ends with it. */
  private final int[] least = new int[CAPACITY];

  private final int[] scratch = new int[CAPACITY + 1];

  /** Where the stretches of at least k bases end. They lie side by side. */
  private final int[] ends = new int[CAPACITY + 1];

  private int stretches;
  private int stretchStart;
  private int size;
  private long forward;
  private int reverse;

  RunScanner(RunLayout layout, Minimizers minimizers, Bins bins) {
    this.k = layout.k();
    this.layout = layout;
    this.minimizers = minimizers;
    this.bins = bins;
  }

  @Override
  public void append(byte[] letters, int from, int to) {
    for (int at = from; at < to; ) {
      int wanted = Math.min(to - at, CAPACITY - size);
      int taken = collect(letters, at, wanted);
      at += taken;
      if (taken < wanted) {
        endSequence();
        at++;
      } else if (size == CAPACITY) {
        flush();
      }
    }
  }

  /** Takes letters up to the first that is no base, and returns how many. */
  private int collect(byte[] letters, int from, int count) {
    int mask = (1 << (2 * minimizers.m())) - 1;
    int firstShift = 2 * (minimizers.m() - 1);
    // The windows move in local variables, which the compiler can keep in registers.
    long plus = forward;
    int minus = reverse;
    int first = size;
    int i = 0;
    for (; i < count; i++) {
      int base = Kmer.baseOf(letters[from + i]);
      if (base < 0) {
        break;
      }
      plus = plus << 2 | base;
      minus = minus >>> 2 | (base ^ 3) << firstShift;
      windows[first + i] = plus;
      hashes[first + i] = Minimizers.hash((int) plus & mask, minus);
    }
    forward = plus;
    reverse = minus;
    size = first + i;
    return i;
  }

  @Override
  public void endSequence() {
    if (size - stretchStart >= k) {
      ends[stretches++] = size;
      stretchStart = size;
    }
    size = stretchStart;
  }

  /** Deals all k-mers so far, and keeps the last bases of an open sequence. */
  void flush() {
    int end = size;
    int kept = Math.min(end - stretchStart, k - 1);
    endSequence();
    findMinimizers();
    for (int i = 0; i < stretches; i++) {
      deal((i == 0 ? 0 : ends[i - 1]) + k - 1, ends[i]);
    }
    System.arraycopy(windows, end - kept, windows, 0, kept);
    System.arraycopy(hashes, end - kept, hashes, 0, kept);
    stretches = 0;
    stretchStart = 0;
    size = kept;
  }

  /** Doubles the number of hashes that each minimum covers, until those are a k-mer's. */
  private void findMinimizers() {
    System.arraycopy(hashes, 0, least, 0, CAPACITY);
    int wanted = k - minimizers.m() + 1;
    for (int covered = 1; covered < wanted; ) {
      int step = Math.min(covered, wanted - covered);
      System.arraycopy(least, 0, scratch, step, CAPACITY - step);
      keepLeast(least, scratch);
      covered += step;
    }
  }

  private static void keepLeast(int[] target, int[] others) {
    for (int i = 0; i < target.length; i++) {
      target[i] = Math.min(target[i], others[i]);
    }
  }

  /** Deals the k-mers that end with the bases from one index up to another. */
  private void deal(int from, int to) {
    int[] runEnds = scratch;
    int runs = 0;
    for (int i = from + 1; i < to; i++) {
      int change = least[i] ^ least[i - 1];
      runEnds[runs] = i;
      runs += (change | -change) >>> (Integer.SIZE - 1);
    }
    runEnds[runs++] = to;
    int most = layout.mostKmers();
    for (int run = 0, start = from; run < runs; ) {
      int end = Math.min(runEnds[run], start + most);
      add(minimizers.bin(least[start]), end - 1, end - start);
      run += (runEnds[run] - end - 1) >>> (Integer.SIZE - 1);
      start = end;
    }
  }

  private void add(int bin, int last, int kmers) {
    int at = bins.reserve(bin);
    long[] words = bins.words();
    int bases = k + kmers - 1;
    words[at] = windows[last] & RunLayout.mask(bases);
    for (int word = 1; word < layout.words(); word++) {
      int later = word * RunLayout.BASES_PER_WORD;
      words[at + word] = windows[Math.max(last - later, 0)] & RunLayout.mask(bases - later);
    }
    words[at + layout.words() - 1] |= (long) kmers << RunLayout.COUNT_SHIFT;
  }
}
