package io.bcl4j.containers;

import io.bcl4j.containers.queue.QueueCheckpoints;
import io.bcl4j.containers.queue.QueueOperations;
import io.bcl4j.containers.queue.Snapshot;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A queue for phases: between two barriers, ranks and threads either only push to it, or only pop
 * from it and look at it. A push or pop of any number of elements is one atomic and one transfer.
 *
 * <p>Pushing and popping in one phase gives wrong results, which {@code --check} finds; only a host
 * that uses the queue alone, from one thread and {@linkplain Promise#LOCAL promising} so, may do
 * both. A method for a primitive array throws {@link UnsupportedOperationException} unless the
 * queue has that codec, and {@link IndexOutOfBoundsException} for a range outside the array. An
 * iterator works on a copy, and elements can be removed only at the head.
 *
 * @param <T> the element type
 */
public final class FastQueue<T> extends HostedQueue<T> {
  private FastQueue(QueueOperations<T> access) {
    super(access);
  }

  /**
   * Collective. Makes an empty queue on the member {@code hostRank}. It costs a few collectives.
   *
   * @throws IllegalArgumentException if there is no such member, the capacity is less than 1, or
   *     the ranks' arguments differ
   */
  public static <T> FastQueue<T> create(Team team, int hostRank, Codec<T> codec, long capacity) {
    return new FastQueue<>(
        QueueOperations.create(team, "FastQueue", false, hostRank, codec, capacity));
  }

  /**
   * Collective. Makes a queue with the capacity and the elements of a checkpoint of either kind of
   * queue. It throws as {@link DHashMap#load} does. Besides a few collectives, the host reads the
   * file.
   */
  public static <T> FastQueue<T> load(Team team, int hostRank, Codec<T> codec, Path file) {
    return new FastQueue<>(
        QueueCheckpoints.load(
            team, codec, file, capacity -> create(team, hostRank, codec, capacity).access));
  }

  /**
   * Returns a view that relies on a promise, as {@link HostedQueue#promising} does, at no round
   * trip.
   */
  @Override
  public FastQueue<T> promising(Promise promise) {
    return new FastQueue<>(access(promise));
  }

  /**
   * Adds as many of a segment's encoded elements as fit, side by side, and returns how many. It
   * costs two round trips.
   *
   * @throws UnsupportedOperationException if the elements have no fixed size
   * @throws IllegalArgumentException if the segment does not hold whole elements
   */
  public long offerAll(MemorySegment source) {
    return access.transfer(true, source);
  }

  /**
   * Fills a segment with as many encoded elements as there are, and returns how many. It costs two
   * round trips.
   *
   * @throws UnsupportedOperationException if the elements have no fixed size
   * @throws IllegalArgumentException if the segment does not hold whole elements
   */
  public long drainTo(MemorySegment target) {
    return access.transfer(false, target);
  }

  /**
   * Does what {@link #offerAll(MemorySegment)} does, for a queue of {@link Codecs#INT}. It costs
   * two round trips.
   */
  public int offerAll(int[] source, int from, int count) {
    return transfer(true, Codecs.INT, MemorySegment.ofArray(source), from, count);
  }

  /**
   * Does what {@link #drainTo(MemorySegment)} does, for a queue of {@link Codecs#INT}. It costs two
   * round trips.
   */
  public int drainTo(int[] target, int from, int most) {
    return transfer(false, Codecs.INT, MemorySegment.ofArray(target), from, most);
  }

  /**
   * Does what {@link #offerAll(MemorySegment)} does, for a queue of {@link Codecs#LONG}. It costs
   * two round trips.
   */
  public int offerAll(long[] source, int from, int count) {
    return transfer(true, Codecs.LONG, MemorySegment.ofArray(source), from, count);
  }

  /**
   * Does what {@link #drainTo(MemorySegment)} does, for a queue of {@link Codecs#LONG}. It costs
   * two round trips.
   */
  public int drainTo(long[] target, int from, int most) {
    return transfer(false, Codecs.LONG, MemorySegment.ofArray(target), from, most);
  }

  /**
   * Does what {@link #offerAll(MemorySegment)} does, for a queue of {@link Codecs#DOUBLE}. It costs
   * two round trips.
   */
  public int offerAll(double[] source, int from, int count) {
    return transfer(true, Codecs.DOUBLE, MemorySegment.ofArray(source), from, count);
  }

  /**
   * Does what {@link #drainTo(MemorySegment)} does, for a queue of {@link Codecs#DOUBLE}. It costs
   * two round trips.
   */
  public int drainTo(double[] target, int from, int most) {
    return transfer(false, Codecs.DOUBLE, MemorySegment.ofArray(target), from, most);
  }

  private int transfer(boolean push, Codec<?> primitive, MemorySegment array, int from, int count) {
    access.elements().require(primitive);
    long size = primitive.fixedSize();
    Objects.checkFromIndexSize(from, count, array.byteSize() / size);
    return (int) access.transfer(push, array.asSlice(from * size, count * size));
  }

  /**
   * Returns the encoded elements, oldest first, for the host to read and change in place. No other
   * rank may use the queue in that phase. The view is good until the queue is next changed, and
   * throws {@link IllegalStateException} once it is resized, moved or closed. It costs no round
   * trip.
   *
   * @throws IllegalStateException if this rank is not the host
   * @throws UnsupportedOperationException if the elements have no fixed size
   */
  public MemorySegment localSegment() {
    return access.inPlace();
  }

  /**
   * Returns false if no element has this encoding. It costs what {@link #contains} does.
   *
   * @throws UnsupportedOperationException if one has
   */
  @Override
  public boolean remove(@Nullable Object element) {
    if (contains(element)) {
      throw new UnsupportedOperationException("a FastQueue removes elements only at its head");
    }
    return false;
  }

  /** Iterates over a copy of all elements, which costs a few round trips for each MB. */
  @Override
  public Iterator<T> iterator() {
    return Snapshot.of(access);
  }
}
