package io.bcl4j.examples.contigs;

import io.bcl4j.examples.kmer.Kmer;

/** Arithmetic on strings of {@code length} bases, from 0 to 63, each packed in a {@link Kmer}. */
record Bases(int length) {
  private static final String LETTERS = "ACGT";
  private static final int PER_WORD = Kmer.MAX_SHORT_K;

  /** Returns the last {@code length} bases of a longer string. */
  Kmer suffix(long high, long low) {
    return length < PER_WORD
        ? new Kmer(0, low & mask(length))
        : new Kmer(high & mask(length - PER_WORD), low);
  }

  /** Returns the bases of a text from an index on. */
  Kmer at(String text, int from) {
    Kmer bases = new Kmer(0, 0);
    for (int i = from; i < from + length; i++) {
      bases = slide(bases, Kmer.baseOf((byte) text.charAt(i)));
    }
    return bases;
  }

  static char letter(int base) {
    return LETTERS.charAt(base);
  }

  /** Adds a base at the end, and drops what is then too much at the start. */
  Kmer slide(Kmer bases, int base) {
    return suffix(bases.high() << 2 | bases.low() >>> (Long.SIZE - 2), bases.low() << 2 | base);
  }

  /** Returns what the other strand reads. */
  Kmer reverseComplement(Kmer bases) {
    long high = Kmer.reverseComplement(bases.low());
    long low = Kmer.reverseComplement(bases.high());
    if (length <= PER_WORD) {
      return suffix(0, high >>> (2 * (PER_WORD - length)));
    }
    int unused = 2 * (2 * PER_WORD - length);
    return new Kmer(high >>> unused, high << (Long.SIZE - unused) | low >>> unused);
  }

  static String reverseComplement(String text) {
    char[] other = new char[text.length()];
    for (int i = 0; i < other.length; i++) {
      other[other.length - 1 - i] = LETTERS.charAt(3 - Kmer.baseOf((byte) text.charAt(i)));
    }
    return new String(other);
  }

  /** Returns the lesser of the two strands. */
  Kmer canonical(Kmer bases) {
    Kmer other = reverseComplement(bases);
    return compare(bases, other) <= 0 ? bases : other;
  }

  String spell(Kmer bases) {
    char[] text = new char[length];
    for (int after = 0; after < length; after++) {
      text[length - 1 - after] = LETTERS.charAt(fromEnd(bases, after));
    }
    return new String(text);
  }

  /** Returns the base that has so many others after it. */
  static int fromEnd(Kmer bases, int after) {
    long word = after < PER_WORD ? bases.low() : bases.high();
    return (int) (word >>> (2 * (after % PER_WORD))) & 3;
  }

  static Kmer withoutLast(Kmer bases) {
    return new Kmer(bases.high() >>> 2, bases.high() << (Long.SIZE - 2) | bases.low() >>> 2);
  }

  static int compare(Kmer a, Kmer b) {
    return a.high() == b.high()
        ? Long.compareUnsigned(a.low(), b.low())
        : Long.compare(a.high(), b.high());
  }

  static long hash(Kmer bases) {
    return Kmer.hash(bases.high(), bases.low());
  }

  private static long mask(int bases) {
    return (1L << (2 * bases)) - 1;
  }
}
