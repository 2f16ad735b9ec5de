package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A sample sort of primitives, with one array on each rank's heap. Each rank reads an even part,
 * and counts its elements for each bucket. That tells it where in the array they belong, so it
 * writes them there. Then each rank sorts one bucket.
 */
final class WordSort {
  /** All buckets' unwritten elements together. */
  private static final int BUFFER_WORDS = 1 << 15;

  private static final int FEWEST_PER_WRITE = 256;
  private static final int WORDS_PER_MOVE = 1 << 17;

  private final Team team;
  private final Words words;
  private final boolean doubles;
  private final long first;
  private final int count;
  private long[] keys = {};
  private long[] values = {};
  private long[] indices = {};

  WordSort(DArray<?> array) {
    this.team = array.team();
    this.words = new Words(array);
    this.doubles = array.codec().equals(Codecs.DOUBLE);
    Share part = Share.even(team, array.length());
    this.first = part.index().applyAsLong(0);
    this.count = (int) part.held().getAsLong();
  }

  long run() {
    together(
        () -> {
          keys = new long[count + count / 16]; // Mostly the bucket fits too.
          read(first, count);
        });
    List<Indexed<Long>> splitters =
        Splitters.choose(team, Codecs.LONG, Long::compare, first, count, place -> keys[place]);
    values = splitters.stream().mapToLong(Indexed::value).toArray();
    indices = splitters.stream().mapToLong(Indexed::index).toArray();

    long[] own = countBuckets();
    long[] sizes = team.allReduce(own, Long::sum);
    long[] next =
        team.scan(
            Codecs.LONGS,
            own,
            (a, b) -> IntStream.range(0, a.length).mapToLong(i -> a[i] + b[i]).toArray());
    long start = 0;
    for (int bucket = 0; bucket < sizes.length; start += sizes[bucket++]) {
      next[bucket] += start - own[bucket];
    }
    long ownStart = Arrays.stream(sizes).limit(team.rank()).sum();
    int size = Math.toIntExact(sizes[team.rank()]);
    int perBucket = Math.max(BUFFER_WORDS / team.size(), FEWEST_PER_WRITE);
    long[][] buffer = new long[1][];
    together(
        () -> { // All that may not fit is allocated before anything is overwritten.
          keys = size > keys.length ? Arrays.copyOf(keys, size) : keys;
          buffer[0] = new long[perBucket * team.size()];
        });
    team.barrier();
    deal(buffer[0], perBucket, next);
    team.barrier();
    together(
        () -> {
          read(ownStart, size);
          Arrays.sort(keys, 0, size);
          write(ownStart, keys, 0, size);
        });
    return size;
  }

  private long[] countBuckets() {
    long[] sizes = new long[team.size()];
    for (int i = 0; i < count; i++) {
      sizes[bucketOf(keys[i], first + i)]++;
    }
    return sizes;
  }

  private void deal(long[] buffer, int perBucket, long[] next) {
    int[] used = new int[team.size()];
    for (int i = 0; i < count; i++) {
      int bucket = bucketOf(keys[i], first + i);
      buffer[bucket * perBucket + used[bucket]++] = keys[i];
      if (used[bucket] == perBucket) {
        write(next[bucket], buffer, bucket * perBucket, perBucket);
        next[bucket] += perBucket;
        used[bucket] = 0;
      }
    }
    for (int bucket = 0; bucket < used.length; bucket++) {
      write(next[bucket], buffer, bucket * perBucket, used[bucket]);
    }
  }

  /**
   * Counts the splitters up to an element. Only a tie takes a branch, which else would be
   * mispredicted.
   */
  private int bucketOf(long key, long index) {
    int low = 0;
    for (int left = values.length; left > 0; left >>= 1) {
      int half = (left + 1) >> 1;
      long value = values[low + half - 1];
      long difference = value - key;
      long less = (difference ^ ((value ^ key) & (difference ^ value))) >> (Long.SIZE - 1);
      low +=
          half
              & (int)
                  (value == key ? (indices[low + half - 1] - index - 1) >> (Long.SIZE - 1) : less);
    }
    return low;
  }

  private void read(long from, int length) {
    for (int done = 0; done < length; done += WORDS_PER_MOVE) {
      words.read(new Indices(from + done, Math.min(WORDS_PER_MOVE, length - done)), keys, done);
    }
    for (int i = 0; doubles && i < length; i++) {
      keys[i] = Words.sortable(Double.doubleToLongBits(Double.longBitsToDouble(keys[i])));
    }
  }

  /** Uses the keys up. */
  private void write(long to, long[] source, int from, int length) {
    for (int i = from; doubles && i < from + length; i++) {
      source[i] = Words.sortable(source[i]);
    }
    for (int done = 0; done < length; done += WORDS_PER_MOVE) {
      words.write(
          new Indices(to + done, Math.min(WORDS_PER_MOVE, length - done)), source, from + done);
    }
  }

  private void together(Runnable part) {
    Agreement.together(team, "a sort", part);
  }
}
