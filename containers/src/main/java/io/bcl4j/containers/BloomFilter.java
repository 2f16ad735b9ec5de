package io.bcl4j.containers;

import io.bcl4j.containers.array.ArrayCheckpoints;
import io.bcl4j.containers.array.ArrayOperations;
import io.bcl4j.containers.array.Cells;
import io.bcl4j.containers.bloom.Shape;
import io.bcl4j.containers.checkpoint.Description;
import io.bcl4j.containers.checkpoint.Description.CodecId;
import io.bcl4j.containers.checkpoint.Description.Kind;
import io.bcl4j.containers.checkpoint.Load;
import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Scratch;
import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Capturable;
import io.bcl4j.core.kit.Handle;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.Hashes;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntToLongFunction;

/**
 * A set that may wrongly say that it holds an item, but never that it does not. It is spread over
 * the ranks of a team. An item's bits lie in one word, so adding it or asking for it is one atomic,
 * and one round trip.
 *
 * <p>That takes more memory than a textbook filter: for each item about 5 bits at a false-positive
 * rate of 10%, 12 at 1%, 24 at 0.1% and 46 at 0.01%.
 *
 * @param <T> the item type
 */
public final class BloomFilter<T> implements AutoCloseable, Capturable {
  private static final int BATCH = 512;

  private final ArrayOperations operations;
  private final Elements<T> items;
  private final Shape shape;

  private BloomFilter(Team team, Elements<T> items, Shape shape) {
    this.items = items;
    this.shape = shape;
    this.operations =
        ArrayOperations.create(
            team,
            "BloomFilter",
            "of " + items.name(),
            new Elements<>(Codecs.LONG),
            () -> Distribution.block().layout(team, shape.words()));
    operations.container().makeCapturable(this, _ -> this);
  }

  /**
   * Collective. Makes an empty filter that keeps the rate until it holds {@code expectedItems}
   * different items, from all ranks together. With more, the rate rises. It costs a few
   * collectives.
   *
   * @throws IllegalArgumentException if {@code expectedItems} is negative, the rate is not at least
   *     10<sup>-9</sup> and below 1, or the ranks' arguments differ
   */
  public static <T> BloomFilter<T> create(
      Team team, Codec<T> codec, long expectedItems, double falsePositiveRate) {
    Elements<T> items = new Elements<>(codec);
    Agreement.same(
        team,
        "a BloomFilter for " + expectedItems + " " + items.name() + " at " + falsePositiveRate);
    if (expectedItems < 0) {
      throw new IllegalArgumentException("expectedItems cannot be negative: " + expectedItems);
    }
    if (!(falsePositiveRate >= Shape.LOWEST_RATE && falsePositiveRate < 1)) {
      throw new IllegalArgumentException(
          "falsePositiveRate must be at least 1e-9 and below 1, not " + falsePositiveRate);
    }
    return new BloomFilter<>(team, items, Shape.of(expectedItems, falsePositiveRate));
  }

  /**
   * Collective. Makes a filter from a checkpoint, and throws as {@link DHashMap#load} does. Besides
   * a few collectives, each rank reads its part of the file.
   */
  public static <T> BloomFilter<T> load(Team team, Codec<T> codec, Path file) {
    return Load.run(
        team,
        file,
        Kind.BLOOM_FILTER,
        List.of(CodecId.of(codec)),
        load -> {
          long words = load.parameter(0);
          long probes = load.parameter(1);
          load.require(
              words == load.items() && words > 0 && probes > 0 && probes <= Shape.MOST_PROBES);
          BloomFilter<T> filter =
              new BloomFilter<>(
                  team,
                  new Elements<>(codec),
                  new Shape(
                      words, (int) probes, load.hash().equals(Hashes.name()) ? 1 : Shape.FACTOR));
          ArrayCheckpoints.fill(filter.operations, load);
          return filter;
        });
  }

  /** Collective. Writes a checkpoint, as {@link DHashMap#save} does. */
  public void save(Path file) {
    List<CodecId> codecs = List.of(CodecId.of(items.codec()));
    String hash = shape.factor() == 1 ? Hashes.name() : Shape.MULTIPLIED_HASH;
    List<Long> parameters = List.of(shape.words(), (long) shape.probes());
    ArrayCheckpoints.save(
        operations, new Description(Kind.BLOOM_FILTER, hash, codecs, parameters), file);
  }

  /**
   * Adds an item, and returns true if it was new. Of all ranks and threads that add one item, at
   * most one gets true; none does if the item was a false positive. It costs one round trip.
   */
  public boolean add(T item) {
    return !isSet(AtomicOp.OR, item);
  }

  /**
   * Returns false if the item has never been added, and true if it probably has. It costs one round
   * trip.
   */
  public boolean mightContain(T item) {
    return isSet(AtomicOp.LOAD, item);
  }

  /** Returns what {@link #add} says for each item. Every 512 share a round trip, in any order. */
  public boolean[] addAll(List<? extends T> all) {
    return askEach(AtomicOp.OR, all);
  }

  /** Returns what {@link #mightContain} says for each item. Every 512 share a round trip. */
  public boolean[] mightContainAll(List<? extends T> all) {
    return askEach(AtomicOp.LOAD, all);
  }

  /**
   * Does what {@link #addAll(List)} does, without boxing. Every 512 share a round trip.
   *
   * @throws UnsupportedOperationException unless the codec is {@link Codecs#LONG}
   */
  public boolean[] addAll(long[] all) {
    return askEach(AtomicOp.OR, all);
  }

  /**
   * Does what {@link #mightContainAll(List)} does, without boxing. Every 512 share a round trip.
   *
   * @throws UnsupportedOperationException unless the codec is {@link Codecs#LONG}
   */
  public boolean[] mightContainAll(long[] all) {
    return askEach(AtomicOp.LOAD, all);
  }

  /** Returns the filter's size on all ranks together. It costs no round trip. */
  public long byteSize() {
    return shape.words() * Long.BYTES;
  }

  /**
   * Collective. Empties the filter. Unlike a map's {@code clear}, it takes all members. Besides a
   * few collectives, each rank zeroes its share.
   */
  public void reset() {
    operations.clear();
  }

  /** Lets remote calls capture it. It costs no round trip. */
  @Override
  public Handle handle() {
    return operations.container().handle();
  }

  /** Collective. Ends this rank's use of the filter, as {@link DHashMap#close} does for a map. */
  @Override
  public void close() {
    operations.container().close();
  }

  private boolean isSet(AtomicOp op, T item) {
    try (Scratch scratch = operations.enter()) {
      long hash = hash(scratch, item);
      long mask = shape.mask(hash);
      return (operations.shares().atomic(shape.word(hash), op, mask, 0) & mask) == mask;
    }
  }

  private boolean[] askEach(AtomicOp op, List<? extends T> all) {
    try (Scratch scratch = operations.enter()) {
      Iterator<? extends T> rest = all.iterator();
      return askEach(op, all.size(), _ -> hash(scratch, rest.next()));
    }
  }

  private boolean[] askEach(AtomicOp op, long[] all) {
    items.require(Codecs.LONG);
    try (Scratch _ = operations.enter()) {
      return askEach(op, all.length, i -> Hashes.hash(all[i]));
    }
  }

  private boolean[] askEach(AtomicOp op, int count, IntToLongFunction hashes) {
    boolean[] answers = new boolean[count];
    long[] words = new long[Math.min(BATCH, count)];
    long[] masks = new long[words.length];
    long[] fetched = new long[words.length];
    for (int done = 0, part; done < count; done += part) {
      part = Math.min(BATCH, count - done);
      for (int i = 0; i < part; i++) {
        long hash = hashes.applyAsLong(done + i);
        words[i] = shape.word(hash);
        masks[i] = shape.mask(hash);
        fetched[i] = masks[i];
      }
      Cells.applyAtomics(operations.shares(), op, words, 0, part, fetched);
      for (int i = 0; i < part; i++) {
        answers[done + i] = ((fetched[i] & masks[i]) == masks[i]) == (op == AtomicOp.LOAD);
      }
    }
    return answers;
  }

  private long hash(Scratch scratch, T item) {
    ByteWriter out = scratch.out();
    int length = items.encode(item, out);
    return Hashes.hash(out.array(), 0, length);
  }
}
