package io.bcl4j.containers.channel;

import io.bcl4j.containers.support.Agreement;
import io.bcl4j.containers.support.SpinLock;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.internal.Rank;
import io.bcl4j.core.internal.RankMemory;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.core.internal.Resource;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries batches of encoded items from every member of a team to every member.
 *
 * <p><b>No deadlock.</b> A sender that meets a full inbox empties its own, those of this rank's
 * other channels too, and so does a rank that waits in a collective. A receiver that sends never
 * waits, as it could not take in more meanwhile; its batches queue on the heap.
 *
 * <p><b>Bounded memory.</b> Any other sender waits until that queue is empty.
 *
 * <p><b>Termination.</b> Members add up the batches sealed and the batches handled, again and
 * again. One such wave can balance by chance, as members count at different times. Two equal ones
 * cannot: counters only grow, so nothing moved between them.
 */
public final class Channel implements Resource {
  /** Handles this rank's batches, one at a time, with the channel's lock held. */
  @FunctionalInterface
  public interface Receiver {
    /** Handles the first {@code length} bytes, which it may change. */
    void receive(byte[] batch, int length);
  }

  private static final ScopedValue<Boolean> RECEIVING = ScopedValue.newInstance();
  private static final int SPARE_BATCHES = 4;

  /** A batch is sealed this far before its slot is full, so that most last items still fit. */
  private static final int SLACK = 256;

  private final RankTeam team;
  private final Rank self;
  private final RankMemory memory;
  private final String kind;
  private final Receiver receiver;
  private final InboxLayout layout;
  private final long[] inboxes;
  private final Inbox inbox;
  private final @Nullable Outbox[] outboxes;
  private final int fullBatch;
  private final SpinLock lock;
  private final BooleanSupplier poller = this::poll;
  private final Deque<Outbox> backlog = new ArrayDeque<>();
  private final Deque<Batch> spare = new ArrayDeque<>();
  private final List<Runnable> deferred = new ArrayList<>();
  private volatile boolean anyDeferred;
  private long batchesSealed;
  private long batchesHandled;
  private boolean receiving;
  private boolean held;
  private volatile boolean closed;
  private @Nullable Throwable problem;

  private Channel(
      RankTeam team, String kind, Receiver receiver, InboxLayout layout, long[] inboxes) {
    this.team = team;
    this.self = team.self();
    this.memory = team.memory();
    this.kind = kind;
    this.receiver = receiver;
    this.layout = layout;
    this.inboxes = inboxes;
    this.inbox = new Inbox(memory, layout, inboxes[team.rank()]);
    this.outboxes = new Outbox[team.size()];
    this.fullBatch = layout.slotBytes() - SLACK;
    this.lock = new SpinLock(memory);
  }

  /**
   * Collective. {@code kind} names the class that users see. The receiver is first called inside a
   * later call of this rank. The caller has the team close the channel.
   */
  public static Channel open(RankTeam team, String kind, Receiver receiver) {
    InboxLayout layout = InboxLayout.forTeam(team.size());
    long[] inboxes = team.allAllocate(layout.bytes(), "the " + kind);
    Channel channel = new Channel(team, kind, receiver, layout, inboxes);
    team.self().addPoller(channel.poller);
    return channel;
  }

  /**
   * Takes the lock that sending needs. Another channel's receiver does not wait for it, as it holds
   * a lock already; it gets false, and must {@link #defer} instead.
   */
  public boolean lock() {
    self.job().checkAlive();
    if (!lock.tryLock()) {
      if (RECEIVING.isBound()) {
        return false;
      }
      lock.lock();
    }
    if (closed && !receiving) { // A receiver may send until the channel has come to rest.
      lock.unlock();
      throw isClosed();
    }
    if (anyDeferred) {
      boolean appended = false;
      try {
        appendDeferred();
        appended = true;
      } finally {
        if (!appended) {
          lock.unlock();
        }
      }
    }
    return true;
  }

  /** Leaves the appending of an item to whoever next holds the lock. */
  public void defer(Runnable append) {
    synchronized (deferred) {
      if (closed) {
        throw isClosed();
      }
      deferred.add(append);
      anyDeferred = true;
    }
  }

  private void appendDeferred() {
    List<Runnable> appends;
    synchronized (deferred) {
      appends = List.copyOf(deferred);
      deferred.clear();
      anyDeferred = false;
    }
    ScopedValue.where(RECEIVING, true).run(() -> appends.forEach(Runnable::run));
  }

  private IllegalStateException isClosed() {
    return new IllegalStateException("this " + kind + " is closed");
  }

  /** Releases the lock. */
  public void unlock() {
    lock.unlock();
  }

  /** Sends a copy of an item, and takes the lock for that. */
  public void send(int member, byte[] item, int length) {
    if (!lock()) {
      byte[] copy = Arrays.copyOf(item, length);
      defer(() -> append(member, copy, length));
      return;
    }
    try {
      append(member, item, length);
    } finally {
      unlock();
    }
  }

  private void append(int member, byte[] item, int length) {
    Batch batch = batch(member);
    int at = batch.claim(length);
    System.arraycopy(item, 0, batch.array(), at, length);
    appended(member, batch);
  }

  /** Returns the batch for a member. Append an item to it, and then call {@link #appended}. */
  public Batch batch(int member) {
    return outbox(member).filling;
  }

  /** Sends a member's batch if it is full. That may wait, and may call the receiver. */
  public void appended(int member, Batch batch) {
    if (batch.size() >= fullBatch) {
      seal(outbox(member));
      if (!RECEIVING.isBound()) {
        work();
      }
    }
  }

  /** Notes what handling an item threw. The receiver goes on; {@link #flush} throws on all. */
  public void report(Throwable thrown) {
    if (thrown instanceof JobFailedException failure) {
      throw failure;
    }
    problem = problem == null ? thrown : problem;
  }

  private Outbox outbox(int member) {
    Outbox outbox = outboxes[member];
    if (outbox == null) {
      outbox = new Outbox(member, inboxes[member]);
      outboxes[member] = outbox;
    }
    return outbox;
  }

  private void seal(Outbox outbox) {
    if (outbox.sealed.isEmpty()) {
      backlog.add(outbox);
    }
    Batch next = (spare.isEmpty() ? new Batch() : spare.pop()).follow(outbox.filling);
    outbox.sealed.add(outbox.filling);
    outbox.filling = next;
    batchesSealed++;
  }

  /** Sends the whole backlog, and takes in what has come, but at most a ring full beyond that. */
  private void work() {
    for (long attempt = 0; !backlog.isEmpty(); ) {
      if (self.poll()) {
        attempt = 0;
      } else {
        memory.pause(attempt++);
      }
    }
    for (int i = 0; i < layout.slots() && backlog.isEmpty(); i++) {
      if (!step()) {
        break;
      }
    }
  }

  private boolean poll() {
    if (RECEIVING.isBound() || !lock.tryLock()) {
      return false;
    }
    try {
      return step();
    } finally {
      lock.unlock();
    }
  }

  /** Tries each waiting outbox once and handles one batch. Returns whether anything moved. */
  private boolean step() {
    if (held) {
      return false;
    }
    boolean moved = false;
    for (int i = backlog.size(); i > 0; i--) {
      moved |= deliver(backlog.remove());
    }
    long before = inbox.slotsRead();
    int length = inbox.receive();
    if (length > 0) {
      handle(inbox.message(), length);
    }
    return moved || inbox.slotsRead() != before;
  }

  private boolean deliver(Outbox outbox) {
    boolean own = outbox.member == team.rank();
    int before = outbox.bytesSent();
    if (!own && !outbox.transmit(memory, layout)) {
      backlog.add(outbox);
      return outbox.bytesSent() != before;
    }
    Batch batch = outbox.sealed.remove();
    if (!outbox.sealed.isEmpty()) {
      backlog.add(outbox);
    }
    if (own) {
      handle(batch.array(), batch.size());
    }
    if (spare.size() < SPARE_BATCHES && batch.array().length <= 2 * layout.slotBytes()) {
      spare.push(batch);
    }
    return true;
  }

  private void handle(byte[] batch, int length) {
    receiving = true;
    try {
      ScopedValue.where(RECEIVING, true).run(() -> receiver.receive(batch, length));
      batchesHandled++;
    } catch (RuntimeException | Error e) { // The rest of the batch is lost, so nobody may go on.
      self.job()
          .fail(self.job().rank(), "threw while it handled the items of the " + kind + ": " + e);
      throw e;
    } finally {
      receiving = false;
    }
  }

  /** Collective. Returns when every item has been handled everywhere. */
  public void flush() {
    checkNotReceiving();
    lock();
    try {
      settle();
    } finally {
      lock.unlock();
    }
  }

  /** The lock is held throughout, so this rank's other threads send before or after it. */
  private void settle() {
    long[] last = null;
    for (long[] wave = wave(); wave[0] != wave[1] || !Arrays.equals(wave, last); wave = wave()) {
      last = wave;
    }
    Throwable thrown = problem;
    problem = null;
    held =
        true; // A member that leaves first may send again, which must wait for this one to leave.
    try {
      team.barrier();
      Agreement.throwIfAny(team, "handling the items of the " + kind, thrown);
    } finally {
      held = closed;
    }
  }

  /** Starts at the next member, so that not all send to the same one at once. */
  private long[] wave() {
    long handledBefore;
    do {
      for (int i = 1; i <= outboxes.length; i++) {
        Outbox outbox = outboxes[(team.rank() + i) % outboxes.length];
        if (outbox != null && outbox.filling.size() > 0) {
          seal(outbox);
        }
      }
      handledBefore = batchesHandled;
      work();
    } while (batchesHandled != handledBefore || !backlog.isEmpty());
    long call = inboxes[0] | (closed ? 1 : 0);
    long[] all =
        team.allReduce(
            Codecs.LONGS, new long[] {batchesSealed, batchesHandled, call}, Channel::join);
    if (all[2] != call) {
      throw self.job()
          .fail(
              self.job().rank(),
              "and another rank disagree on which "
                  + kind
                  + " they flush or close. All ranks must make the same collective calls, also after an exception.");
    }
    return all;
  }

  private static long[] join(long[] a, long[] b) {
    return new long[] {a[0] + b[0], a[1] + b[1], a[2] == b[2] ? a[2] : 0};
  }

  /** Throws {@link IllegalStateException} if this thread is inside any channel's receiver. */
  public void checkNotReceiving() {
    if (RECEIVING.isBound()) {
      throw new IllegalStateException("a handler may not make a collective call on the " + kind);
    }
  }

  /** Collective. Flushes, and frees the inbox. */
  @Override
  public void close() {
    checkNotReceiving();
    if (closed || self.job().hasFailed()) {
      abandon();
      return;
    }
    lock.lock();
    try {
      closed = true;
      appendDeferred();
      settle();
    } finally {
      abandon();
      team.resources().remove(this);
      lock.unlock();
      if (held && !self.job().hasFailed()) {
        memory.free(inboxes[team.rank()]);
      }
    }
  }

  @Override
  public void abandon() {
    closed = true;
    self.removePoller(poller);
  }
}
