package io.bcl4j.containers;

import io.bcl4j.containers.queue.QueueAccess;
import io.bcl4j.containers.queue.QueueCheckpoints;
import io.bcl4j.containers.queue.QueueState;
import io.bcl4j.containers.queue.QueueState.Mode;
import java.nio.file.Path;
import java.util.AbstractQueue;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Spliterator;
import java.util.concurrent.BlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * What {@link CircularQueue} and {@link FastQueue} have in common: a bounded first-in, first-out
 * queue that lives on one rank, its host, and that all ranks of a team use. An element may take 256
 * MB when encoded. Elements of variable size cost three more round trips to push, and to pop.
 *
 * @param <T> the element type
 */
public abstract sealed class HostedQueue<T> extends AbstractQueue<T> implements AutoCloseable
    permits CircularQueue, FastQueue {
  final QueueAccess<T> access;
  final QueueState<T> state;

  HostedQueue(QueueAccess<T> access) {
    this.access = access;
    this.state = access.state();
  }

  /**
   * Returns a view of this queue that relies on {@link Promise#PUSH}, {@link Promise#POP} or {@link
   * Promise#LOCAL}. Collective calls on a view act on the queue itself. It costs no round trip.
   *
   * @throws IllegalArgumentException for any other promise
   */
  public abstract HostedQueue<T> promising(Promise promise);

  final QueueAccess<T> access(Promise promise) {
    return switch (promise) {
      case PUSH -> state.in(Mode.PUSHES);
      case POP -> state.in(Mode.POPS);
      case LOCAL -> state.in(Mode.EXCLUSIVE);
      case FIND ->
          throw new IllegalArgumentException(
              "a queue takes the promises PUSH, POP and LOCAL, not FIND");
    };
  }

  /** Adds an element, or returns false if the queue is full. It costs two or three round trips. */
  @Override
  public final boolean offer(T element) {
    return access.offer(element);
  }

  /**
   * Adds elements in order until one does not fit, and returns how many did. Up to 16,384 elements
   * or 1 MB cost the round trips of one, and stay side by side.
   */
  public final int offerAll(Collection<? extends T> elements) {
    return (int) access.offerAll(elements.iterator());
  }

  /**
   * Does what {@link #offerAll} does. It costs the same round trips.
   *
   * @throws IllegalStateException if not all fit; those before the first that did not were added
   */
  @Override
  public final boolean addAll(Collection<? extends T> elements) {
    checkOther(elements);
    int added = offerAll(elements);
    if (added < elements.size()) {
      throw new IllegalStateException(
          "the queue is full after " + added + " of " + elements.size() + " elements");
    }
    return added > 0;
  }

  /**
   * Takes the oldest element, or returns null if the queue is empty. It costs two or three round
   * trips.
   */
  @Override
  public final @Nullable T poll() {
    return access.poll();
  }

  /**
   * Moves the elements to a collection, and returns how many. It costs the round trips of {@link
   * #drainTo(Collection, int)}.
   */
  public final int drainTo(Collection<? super T> target) {
    return drainTo(target, (int) Math.min(capacity(), Integer.MAX_VALUE));
  }

  /**
   * Moves up to {@code most} elements to a collection, and returns how many. Up to 16,384 elements
   * or 1 MB cost the round trips of one. A {@link BlockingQueue} gets only what it has room for; if
   * the target throws all the same, the rest of those 16,384 are in neither.
   */
  public final int drainTo(Collection<? super T> target, int most) {
    checkOther(target);
    int room = target instanceof BlockingQueue<?> bounded ? bounded.remainingCapacity() : most;
    return (int) access.drain(Math.min(most, room), target::add);
  }

  private void checkOther(Collection<?> other) {
    if (Objects.requireNonNull(other) instanceof HostedQueue<?> queue && queue.state == state) {
      throw new IllegalArgumentException("a queue cannot be both source and target");
    }
  }

  /**
   * Returns the oldest element without taking it, or null if the queue is empty. It costs a few
   * round trips.
   */
  @Override
  public final @Nullable T peek() {
    List<T> first = access.look(1);
    return first.isEmpty() ? null : first.getFirst();
  }

  /**
   * Returns whether an element with the same encoding is in the queue. It reads them all. That
   * costs a few round trips for each MB.
   */
  @Override
  public final boolean contains(@Nullable Object element) {
    if (element == null) {
      return false;
    }
    byte[] wanted = access.encode(cast(element));
    return stream().anyMatch(other -> Arrays.equals(wanted, access.encode(other)));
  }

  /** Works on a copy of all elements, which costs a few round trips for each MB. */
  @Override
  public final Spliterator<T> spliterator() {
    return copy().spliterator();
  }

  /** Returns a copy of all elements, which costs a few round trips for each MB. */
  @Override
  public final Object[] toArray() {
    return copy().toArray();
  }

  /** Returns all elements as they are at one instant. */
  abstract List<T> copy();

  @SuppressWarnings(
      "unchecked") // For a wrong type the codec throws ClassCastException, as Collection allows.
  final T cast(Object element) {
    return (T) element;
  }

  /**
   * Takes out the elements that are there now. It costs the round trips of {@link
   * #drainTo(Collection)}.
   */
  @Override
  public final void clear() {
    access.clear();
  }

  /**
   * Returns {@link #longSize}, or {@code Integer.MAX_VALUE} if that is more. It costs two round
   * trips.
   */
  @Override
  public final int size() {
    return (int) Math.min(longSize(), Integer.MAX_VALUE);
  }

  /** Returns the number of elements, in two round trips. */
  public final long longSize() {
    return access.size();
  }

  /** Returns how many elements fit in all. It costs no round trip. */
  public final long capacity() {
    return state.capacity();
  }

  /** Returns the member of the team that holds the queue. It costs no round trip. */
  public final int hostRank() {
    return state.host();
  }

  /**
   * Collective. Changes the capacity, and keeps the elements in their order. It needs memory for
   * the old and the new queue at once. Other threads' operations wait meanwhile. Besides a few
   * collectives, the host copies the elements.
   *
   * @throws IllegalArgumentException if the elements would not fit
   */
  public final void resize(long capacity) {
    state.rebuild(hostRank(), capacity);
  }

  /**
   * Collective. Moves the queue and its elements to another member of the team. Other threads'
   * operations wait meanwhile. Besides a few collectives, the new host copies the elements.
   *
   * @throws IllegalArgumentException if there is no such member
   */
  public final void migrate(int hostRank) {
    state.rebuild(hostRank, capacity());
  }

  /** Collective. Writes a checkpoint, as {@link DHashMap#save} does. */
  public final void save(Path file) {
    QueueCheckpoints.save(state, file);
  }

  /** Collective. Ends this rank's use of the queue, as {@link DHashMap#close} does for a map. */
  @Override
  public final void close() {
    state.close();
  }
}
