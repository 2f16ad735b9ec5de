package io.bcl4j.containers;

import io.bcl4j.containers.queue.QueueCheckpoints;
import io.bcl4j.containers.queue.QueueOperations;
import io.bcl4j.containers.queue.Search;
import io.bcl4j.containers.queue.Snapshot;
import io.bcl4j.containers.queue.WaitMode;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codec;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A queue that any number of ranks and threads push to and pop from at once. Its operations are
 * linearizable, so each element arrives once, and in its producer's order. A push or a pop costs
 * two or three round trips. A rank that keeps losing to others, as a remote one does to a busy
 * host, takes its turn in a few more.
 *
 * <p>The blocking methods poll: they spin, then yield, then sleep for up to 10 ms at a time. One
 * thread of a rank does so for all that wait at the same end. They end with {@link
 * io.bcl4j.core.JobFailedException} if the job fails. A timed one returns at most about 10 ms and a
 * few round trips late, even if another rank has stalled inside an operation. An iterator works on
 * a copy of all elements; while that is made, during {@code contains}, and while elements are
 * removed from the middle, poppers wait.
 *
 * @param <T> the element type
 */
public final class CircularQueue<T> extends HostedQueue<T> implements BlockingQueue<T> {
  private CircularQueue(QueueOperations<T> access) {
    super(access);
  }

  /**
   * Collective. Makes an empty queue on the member {@code hostRank}. Each slot takes 8 bytes more
   * than its element. It costs a few collectives.
   *
   * @throws IllegalArgumentException if there is no such member, the capacity is less than 1, or
   *     the ranks' arguments differ
   */
  public static <T> CircularQueue<T> create(
      Team team, int hostRank, Codec<T> codec, long capacity) {
    return new CircularQueue<>(
        QueueOperations.create(team, "CircularQueue", true, hostRank, codec, capacity));
  }

  /**
   * Collective. Makes a queue with the capacity and the elements of a checkpoint of either kind of
   * queue. It throws as {@link DHashMap#load} does. Besides a few collectives, the host reads the
   * file.
   */
  public static <T> CircularQueue<T> load(Team team, int hostRank, Codec<T> codec, Path file) {
    return new CircularQueue<>(
        QueueCheckpoints.load(
            team, codec, file, capacity -> create(team, hostRank, codec, capacity).access));
  }

  /**
   * Returns a view that relies on a promise, as {@link HostedQueue#promising} does, at no round
   * trip.
   */
  @Override
  public CircularQueue<T> promising(Promise promise) {
    return new CircularQueue<>(access(promise));
  }

  /**
   * Adds an element, and waits for room. Each attempt costs two or three round trips.
   *
   * @throws InterruptedException if this thread is interrupted; the queue is then unchanged
   */
  @Override
  public void put(T element) throws InterruptedException {
    offer(element, Long.MAX_VALUE, TimeUnit.NANOSECONDS);
  }

  /**
   * Adds an element, or returns false if no room comes in time. Each attempt costs three or four
   * round trips.
   *
   * @throws InterruptedException if this thread is interrupted; the queue is then unchanged
   */
  @Override
  public boolean offer(T element, long timeout, TimeUnit unit) throws InterruptedException {
    Objects.requireNonNull(element, "element");
    WaitMode mode = mode(timeout, unit);
    return access.waiters().forRoom().await(() -> access.offer(element, mode), timeout, unit);
  }

  /**
   * Takes the oldest element, and waits for one. Each attempt costs two or three round trips.
   *
   * @throws InterruptedException if this thread is interrupted; the queue is then unchanged
   */
  @Override
  public T take() throws InterruptedException {
    return Objects.requireNonNull(poll(Long.MAX_VALUE, TimeUnit.NANOSECONDS));
  }

  /**
   * Takes the oldest element, or returns null if none comes in time. Each attempt costs three or
   * four round trips.
   *
   * @throws InterruptedException if this thread is interrupted; the queue is then unchanged
   */
  @Override
  public @Nullable T poll(long timeout, TimeUnit unit) throws InterruptedException {
    WaitMode mode = mode(timeout, unit);
    AtomicReference<@Nullable T> popped = new AtomicReference<>();
    BooleanSupplier attempt =
        () -> {
          popped.setPlain(access.poll(mode));
          return popped.getPlain() != null;
        };
    return access.waiters().forElements().await(attempt, timeout, unit) ? popped.getPlain() : null;
  }

  private static WaitMode mode(long timeout, TimeUnit unit) {
    return unit.toNanos(timeout) == Long.MAX_VALUE ? WaitMode.BLOCKING : WaitMode.TIMED;
  }

  /** Returns how many more elements fit, at most {@code Integer.MAX_VALUE}, in two round trips. */
  @Override
  public int remainingCapacity() {
    return (int) Math.min(capacity() - longSize(), Integer.MAX_VALUE);
  }

  /**
   * Removes the oldest element with the same encoding. It reads and moves all before that one. That
   * costs a few round trips for each MB.
   */
  @Override
  @SuppressWarnings("unchecked") // For a wrong type the codec throws, as Collection allows.
  public boolean remove(@Nullable Object element) {
    return element != null && new Search<>(access).removeFirst((T) element);
  }

  /**
   * Tests a copy of all elements, and removes those that pass and are still there. If the filter
   * throws, none is removed. It costs a few round trips for each MB.
   */
  @Override
  public boolean removeIf(Predicate<? super T> filter) {
    Objects.requireNonNull(filter, "filter");
    return Snapshot.removeIf(access, filter);
  }

  /** Iterates over a copy of all elements, which costs a few round trips for each MB. */
  @Override
  public Iterator<T> iterator() {
    return Snapshot.of(access);
  }
}
