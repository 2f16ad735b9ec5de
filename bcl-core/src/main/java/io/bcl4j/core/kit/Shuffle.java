package io.bcl4j.core.kit;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Moves encoded items in bulk from every member of a team to any member. A sender appends items for
 * a target, and the target receives them as chunks of bytes, in each sender's order.
 *
 * {@snippet :
 * try (Shuffle shuffle = Shuffle.open(team, "the sort", (sender, chunk, from, to) -> { })) {
 *   Agreement.together(team, "sorting", () -> shuffle.to(target).writeLong(item));
 * }
 * }
 *
 * <p>On each rank it is for one thread at a time. Its unsent chunks take about 2 MB of heap plus
 * the largest item, besides the budget of a {@link MessageChannel}. Receivers run as that class
 * describes for {@link MessageChannel.Delivery#BATCHED}.
 */
public final class Shuffle implements AutoCloseable {
  // A chunk starts with the length of its items and its sender.
  private static final int LENGTH = 0;
  private static final int SENDER = 4;
  private static final int ITEMS = 8;

  private static final int BUDGET_BYTES = 1 << 20;

  /** Two such chunks fill a batch of the channel, and mostly do not overfill it. */
  private static final int LARGEST_CHUNK = (64 << 10) - 128;

  private static final int SMALLEST_CHUNK = 64;

  /** Takes the chunks that are sent to this rank. */
  @FunctionalInterface
  public interface Receiver {
    /**
     * Takes whole items of one sender, as a range of an array that is valid only during the call.
     * It may not write to the shuffle. If it throws, {@link #close} throws on all members.
     */
    void receive(int sender, byte[] chunk, int from, int to);
  }

  private final int self;
  private final Receiver receiver;
  private final MessageChannel channel;
  private final int chunkBytes;
  private final @Nullable ByteWriter[] chunks;
  private int lastMember;
  private boolean closed;

  private Shuffle(Team team, Receiver receiver) {
    this.self = team.rank();
    this.receiver = Objects.requireNonNull(receiver, "receiver");
    this.channel =
        new MessageChannel(team, "Shuffle", MessageChannel.Delivery.BATCHED, new Chunks());
    this.chunkBytes = Math.clamp(BUDGET_BYTES / team.size(), SMALLEST_CHUNK, LARGEST_CHUNK);
    this.chunks = new ByteWriter[team.size()];
  }

  /**
   * Collective. Opens a shuffle. It costs a few collectives.
   *
   * @param purpose such as "the sort"; all members must agree on it
   * @throws IllegalArgumentException on all members, if their purposes differ
   */
  public static Shuffle open(Team team, String purpose, Receiver receiver) {
    Shuffle shuffle = new Shuffle(team, receiver);
    shuffle.channel.open("for " + purpose);
    return shuffle;
  }

  /**
   * Returns the writer to which the caller appends one whole item for a member, or a few small
   * ones. The writer is valid until the next call. This call may send the chunk that the last item
   * has filled, and so may wait for room and run receivers.
   *
   * <p>If the encoding of an item throws, truncate the writer to its earlier size, or the receiver
   * gets the incomplete item.
   *
   * @throws IndexOutOfBoundsException if there is no such member
   * @throws IllegalStateException if the shuffle is closed
   */
  public ByteWriter to(int member) {
    ByteWriter last = chunks[lastMember];
    if (last != null && last.size() >= chunkBytes) {
      send(lastMember, last);
    }
    ByteWriter chunk = chunks[member];
    lastMember = member;
    return chunk != null ? chunk : startChunk(member);
  }

  private ByteWriter startChunk(int member) {
    if (closed) {
      throw new IllegalStateException("this Shuffle is closed");
    }
    ByteWriter chunk = new ByteWriter();
    chunk.writeLong(0);
    LittleEndian.setInt(chunk.array(), SENDER, self);
    chunks[member] = chunk;
    return chunk;
  }

  private void send(int member, ByteWriter chunk) {
    int size = chunk.size();
    LittleEndian.setInt(chunk.array(), LENGTH, size - ITEMS);
    channel.lock();
    try {
      channel.batch(member).writeBytes(chunk.array(), 0, size);
      chunk.truncate(ITEMS);
      if (chunk.array().length > 4 * chunkBytes) { // A large item has made it grow.
        chunks[member] = null;
      }
    } finally {
      channel.unlock();
    }
  }

  private void sendRest() {
    closed = true;
    for (int member = 0; member < chunks.length; member++) {
      ByteWriter chunk = chunks[member];
      chunks[member] = null;
      try {
        if (chunk != null && chunk.size() > ITEMS) {
          send(member, chunk);
        }
      } catch (OutOfMemoryError e) {
        channel.report(e);
      }
    }
  }

  /**
   * Collective. Returns when all items of all members have been received. It is also a barrier.
   * Closing again does nothing. It costs the last chunks and a few collectives.
   *
   * @throws IllegalStateException on all members, if a receiver has thrown; or {@link
   *     io.bcl4j.core.OutOfGlobalMemoryException} if that was thrown
   */
  @Override
  public void close() {
    channel.close();
  }

  private final class Chunks implements MessageChannel.Receiver {
    @Override
    public int receive(byte[] batch, int from, int to) {
      int end = from + ITEMS + LittleEndian.getInt(batch, from + LENGTH);
      try {
        receiver.receive(LittleEndian.getInt(batch, from + SENDER), batch, from + ITEMS, end);
      } catch (Throwable e) {
        channel.report(e);
      }
      return end;
    }

    @Override
    public void aroundFlush(Runnable close) {
      sendRest();
      close.run();
    }
  }
}
