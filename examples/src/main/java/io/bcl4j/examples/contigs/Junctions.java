package io.bcl4j.examples.contigs;

import io.bcl4j.examples.kmer.CountTable;
import io.bcl4j.examples.kmer.Kmer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * The part of a de Bruijn graph that lies in one bin. K-mers meet in <em>junctions</em> of k - 1
 * bases, and a junction's minimizer gives its bin. The bin has all k-mers that leave its junctions,
 * on either strand, so it can tell where a unitig goes on.
 *
 * <p>A junction on one strand is a <em>side</em>: twice its number, and 1 more for the strand that
 * sorts last. What leaves one side enters the other.
 */
final class Junctions {
  /** A record is a k-mer's low half, its high half and its count. */
  static final int RECORD_WORDS = 3;

  private static final int BASES = 4;

  /**
   * The walks within a bin.
   *
   * @param heads those that start where a unitig does
   * @param pieces those whose first k-mer comes from another bin. That one's count is left out
   * @param cycles those that never leave the bin. The last k-mer repeats the first
   */
  record Walks(List<Walk> heads, List<Walk> pieces, List<Walk> cycles) {}

  /** Where a walk begins, and the list that it belongs in. */
  private record Start(Kmer kmer, long count, List<Walk> kind) {}

  private final Bases kmers;
  private final Bases junctions;
  private final CountTable numbers;

  /** For each side, a bit for each base by which a k-mer leaves it. */
  private byte[] exits = new byte[256];

  /** For each side and base, that k-mer's count. */
  private long[] counts = new long[BASES * exits.length];

  /** The junctions that a walk has gone through, or where unitigs end. */
  private final BitSet passed = new BitSet();

  Junctions(int k) {
    this.kmers = new Bases(k);
    this.junctions = new Bases(k - 1);
    this.numbers = new CountTable(k - 1);
  }

  /** Adds k-mers that leave junctions of the bin. */
  void addAll(long[] records, int length) {
    for (int at = 0; at < length; at += RECORD_WORDS) {
      Kmer kmer = new Kmer(records[at + 1], records[at]);
      Kmer junction = Bases.withoutLast(kmer);
      Kmer name = junctions.canonical(junction);
      numbers.add(name.high(), name.low(), 1);
      if (2 * numbers.size() > exits.length) {
        exits = Arrays.copyOf(exits, 2 * exits.length);
        counts = Arrays.copyOf(counts, 2 * counts.length);
      }
      int side = side(junction);
      int base = Bases.fromEnd(kmer, 0);
      exits[side] |= (byte) (1 << base);
      counts[BASES * side + base] = records[at + 2];
    }
  }

  /** Returns a negative number for a junction of another bin. */
  private int side(Kmer junction) {
    Kmer other = junctions.reverseComplement(junction);
    return Bases.compare(junction, other) <= 0
        ? 2 * numbers.find(junction.high(), junction.low())
        : 2 * numbers.find(other.high(), other.low()) + 1;
  }

  private Kmer junction(int side) {
    Kmer name = new Kmer(numbers.high(side / 2), numbers.low(side / 2));
    return side % 2 == 0 ? name : junctions.reverseComplement(name);
  }

  /**
   * Returns whether there is one way in and one way out, so that a unitig goes through. That never
   * holds at a hairpin: a junction that reads the same on both strands has only its first side.
   */
  private boolean isInner(int side) {
    return Integer.bitCount(exits[side]) == 1 && Integer.bitCount(exits[side ^ 1]) == 1;
  }

  private int onlyBase(int side) {
    return Integer.numberOfTrailingZeros(exits[side]);
  }

  /** Walks all of the bin on both strands, and empties it. */
  Walks drain() {
    Walks walks = new Walks(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    int sides = 2 * numbers.size();
    // In short loops of their own, which take the JIT a fraction of the time that one would.
    findStarts(sides, walks).forEach(this::walk);
    for (int side = nextUnpassed(0); side < sides; side = nextUnpassed(side + 2)) {
      walk(new Start(kmers.slide(junction(side), onlyBase(side)), 0, walks.cycles()));
    }
    Arrays.fill(exits, 0, sides, (byte) 0);
    passed.clear();
    numbers.clear();
    return walks;
  }

  private List<Start> findStarts(int sides, Walks walks) {
    List<Start> starts = new ArrayList<>();
    for (int side = 0; side < sides; side++) {
      if (isInner(side)) {
        int base = onlyBase(side ^ 1);
        Kmer back = junction(side ^ 1);
        if (side(junctions.slide(back, base)) < 0) {
          starts.add(
              new Start(kmers.reverseComplement(kmers.slide(back, base)), 0, walks.pieces()));
        }
        continue;
      }
      passed.set(side / 2);
      for (int rest = exits[side]; rest != 0; rest &= rest - 1) {
        int base = Integer.numberOfTrailingZeros(rest);
        starts.add(
            new Start(
                kmers.slide(junction(side), base), counts[BASES * side + base], walks.heads()));
      }
    }
    return starts;
  }

  /**
   * Returns the next inner junction's side that no walk has gone through, or one past all sides.
   */
  private int nextUnpassed(int side) {
    return 2 * passed.nextClearBit(side / 2);
  }

  /** Goes on from a k-mer until the unitig ends, leaves the bin, or is back at that k-mer. */
  private void walk(Start start) {
    Kmer first = start.kmer();
    StringBuilder letters = new StringBuilder();
    long sum = start.count();
    long high = first.high();
    long low = first.low();
    for (int side = side(junctions.suffix(high, low));
        side >= 0 && isInner(side);
        side = side(junctions.suffix(high, low))) {
      int base = onlyBase(side);
      passed.set(side / 2);
      letters.append(Bases.letter(base));
      sum += counts[BASES * side + base];
      Kmer next = kmers.slide(new Kmer(high, low), base);
      high = next.high();
      low = next.low();
      if (high == first.high() && low == first.low()) {
        break;
      }
    }
    start.kind().add(new Walk(kmers, first, new Piece(letters.toString(), sum)));
  }
}
