package io.bcl4j.examples.kmer;

import io.bcl4j.containers.BloomFilter;
import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.Arrays;

/**
 * Tells the k-mers that may occur twice from those that surely do not, in a few bits each. Most
 * k-mers that occur once are sequencing errors, and they would fill most of a map.
 *
 * <p>A first pass adds each k-mer to one Bloom filter, and if it was there already, to a second.
 * Adding is atomic, so of two ranks that meet a k-mer at once, one learns that it is not new. From
 * then on the second filter does not change, and all occurrences of a k-mer get the same answer. So
 * counts are exact, and a false positive only wastes an entry in the map.
 */
final class Repeats {
  private static final double SEEN_RATE = 0.01;

  /** This filter has room for all k-mers but gets only the repeats, so it does better than that. */
  private static final double REPEATED_RATE = 0.05;

  private final Team team;
  private final KmerInput input;
  private final BloomFilter<Long> repeated;
  private long ownRepeats;
  private long checksum;
  private long firstChecksum;

  private Repeats(Team team, KmerInput input, BloomFilter<Long> repeated) {
    this.team = team;
    this.input = input;
    this.repeated = repeated;
  }

  /** Collective. Makes the first pass. */
  static Repeats find(Team team, KmerInput input) throws CommandException, IOException {
    if (input.size().isEmpty()) {
      throw new CommandException(
          CommandException.REFUSED,
          "--bloom reads its inputs more than once, so it cannot take standard input or a pipe."
              + " Save that to a file, or leave out --bloom");
    }
    DistinctKmers sketch = new DistinctKmers();
    input.pass("sizing").forEach(sketch);
    long distinct = sketch.estimate(team);
    Repeats repeats =
        new Repeats(team, input, BloomFilter.create(team, Codecs.LONG, distinct, REPEATED_RATE));
    try (BloomFilter<Long> seen = BloomFilter.create(team, Codecs.LONG, distinct, SEEN_RATE)) {
      KmerBatch.forEach(
          input.pass("filtering"), batch -> repeats.note(repeats.hashes(batch), seen));
      repeats.firstChecksum = team.allReduce(repeats.checksum, Long::sum);
    }
    team.barrier();
    input.verify();
    return repeats;
  }

  /** Asks before it adds, because most occurrences are of known repeats, and a read is cheaper. */
  private void note(long[] hashes, BloomFilter<Long> seen) {
    long[] unsettled = whereFalse(hashes, repeated.mightContainAll(hashes));
    for (boolean isNew : repeated.addAll(whereFalse(unsettled, seen.addAll(unsettled)))) {
      ownRepeats += isNew ? 1 : 0;
    }
  }

  /** Collective. Returns about how many different k-mers {@link #forEachRepeat} gives. */
  long estimate() {
    return team.allReduce(ownRepeats, Long::sum);
  }

  /** Collective. Reads the input again, for every occurrence of the k-mers that may repeat. */
  void forEachRepeat(KmerScanner.Action action) {
    select(input.pass("counting"), true, action);
  }

  /** Collective. Reads the input again, for all the other k-mers. Each of them occurs once. */
  void forEachSingle(KmerScanner.Action action) {
    select(input.pass(""), false, action);
  }

  /** Collective. Confirms that the latest pass saw the same k-mers as the first. */
  void verify() throws CommandException, IOException {
    input.verify();
    if (team.allReduce(checksum, Long::sum) != firstChecksum) {
      throw new CommandException(
          CommandException.FAILED, "an input changed between the passes of --bloom");
    }
  }

  private void select(KmerSource kmers, boolean wanted, KmerScanner.Action action) {
    checksum = 0;
    KmerBatch.forEach(
        kmers,
        batch -> {
          boolean[] repeats = repeated.mightContainAll(hashes(batch));
          for (int i = 0; i < repeats.length; i++) {
            if (repeats[i] == wanted) {
              batch.give(i, action);
            }
          }
        });
  }

  /** Returns a batch's hashes, and adds them to the checksum of this pass. */
  private long[] hashes(KmerBatch batch) {
    long[] hashes = batch.hashes();
    for (long hash : hashes) {
      checksum += hash;
    }
    return hashes;
  }

  private static long[] whereFalse(long[] hashes, boolean[] answers) {
    long[] kept = new long[hashes.length];
    int size = 0;
    for (int i = 0; i < hashes.length; i++) {
      kept[size] = hashes[i];
      size += answers[i] ? 0 : 1;
    }
    return Arrays.copyOf(kept, size);
  }
}
