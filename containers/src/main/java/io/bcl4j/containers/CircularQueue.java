package io.bcl4j.containers;

import io.bcl4j.containers.queue.QueueAccess;
import io.bcl4j.containers.queue.QueueCheckpoints;
import io.bcl4j.containers.queue.QueueState;
import io.bcl4j.core.Team;
import io.bcl4j.core.internal.Rank;
import io.bcl4j.serialization.Codec;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.ListIterator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A queue that any number of ranks and threads push to and pop from at once. Its operations are
 * linearizable, so each element arrives once, and in its producer's order. A push or a pop costs
 * two or three round trips. It is not fair: over a network, a host that does nothing but push, or
 * pop, shuts the others out of that end meanwhile.
 *
 * <p>The blocking methods poll: they spin, then yield, then sleep for up to 2 ms at a time. They
 * end with {@link io.bcl4j.core.JobFailedException} if the job fails. An operation that has claimed
 * its slot waits for the rank that is still filling or emptying it, even past its time-out. An
 * iterator works on a copy of all elements; while that is made, and during {@link #remove(Object)},
 * poppers wait.
 *
 * @param <T> the element type
 */
public final class CircularQueue<T> extends HostedQueue<T> implements BlockingQueue<T> {
  private CircularQueue(QueueAccess<T> access) {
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
    QueueState<T> state = QueueState.create(team, "CircularQueue", true, hostRank, codec, capacity);
    return new CircularQueue<>(state.in(QueueState.Mode.SHARED));
  }

  /**
   * Collective. Makes a queue with the capacity and the elements of a checkpoint of either kind of
   * queue. It throws as {@link DHashMap#load} does. Besides a few collectives, the host reads the
   * file.
   */
  public static <T> CircularQueue<T> load(Team team, int hostRank, Codec<T> codec, Path file) {
    QueueState<T> state =
        QueueCheckpoints.load(
            team, codec, file, capacity -> create(team, hostRank, codec, capacity).state);
    return new CircularQueue<>(state.in(QueueState.Mode.SHARED));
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
   * Adds an element, or returns false if no room comes in time. Each attempt costs two or three
   * round trips.
   *
   * @throws InterruptedException if this thread is interrupted; the queue is then unchanged
   */
  @Override
  public boolean offer(T element, long timeout, TimeUnit unit) throws InterruptedException {
    checkInterrupt();
    if (offer(element)) {
      return true;
    }
    for (Wait wait = new Wait(timeout, unit); wait.goesOn(); ) {
      // An element of variable size is stored on the host before it is refused, so ask first.
      if ((state.elements().inline() || longSize() < capacity()) && offer(element)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Takes the oldest element, and waits for one. Each attempt costs two or three round trips.
   *
   * @throws InterruptedException if this thread is interrupted; the queue is then unchanged
   */
  @Override
  public T take() throws InterruptedException {
    while (true) {
      T element = poll(Long.MAX_VALUE, TimeUnit.NANOSECONDS);
      if (element != null) {
        return element;
      }
    }
  }

  /**
   * Takes the oldest element, or returns null if none comes in time. Each attempt costs two or
   * three round trips.
   *
   * @throws InterruptedException if this thread is interrupted; the queue is then unchanged
   */
  @Override
  public @Nullable T poll(long timeout, TimeUnit unit) throws InterruptedException {
    checkInterrupt();
    T element = poll();
    if (element == null) {
      for (Wait wait = new Wait(timeout, unit); element == null && wait.goesOn(); ) {
        element = poll();
      }
    }
    return element;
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
  public boolean remove(@Nullable Object element) {
    return element != null && access.remove(cast(element));
  }

  /** Iterates over a copy of all elements, which costs a few round trips for each MB. */
  @Override
  public Iterator<T> iterator() {
    QueueAccess.Snapshot<T> seen = access.snapshot();
    ListIterator<T> elements = seen.elements().listIterator();
    return new Iterator<>() {
      private @Nullable T last;

      @Override
      public boolean hasNext() {
        return elements.hasNext();
      }

      @Override
      public T next() {
        T next = elements.next();
        last = next;
        return next;
      }

      @Override
      public void remove() {
        if (last == null) {
          throw new IllegalStateException("remove needs a call of next before it");
        }
        access.remove(last, seen, elements.previousIndex());
        last = null;
      }
    };
  }

  @Override
  List<T> copy() {
    return access.snapshot().elements();
  }

  private static void checkInterrupt() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  /** Between attempts, this rank handles what open buffers and exchanges have been sent. */
  private final class Wait {
    private final Rank self = state.team().self();
    private final long start = System.nanoTime();
    private final long nanos;
    private long attempt;

    Wait(long timeout, TimeUnit unit) {
      this.nanos = unit.toNanos(timeout);
    }

    boolean goesOn() throws InterruptedException {
      checkInterrupt();
      if (System.nanoTime() - start >= nanos) {
        return false;
      }
      if (!self.poll()) {
        self.memory().pause(attempt++);
      }
      return true;
    }
  }
}
