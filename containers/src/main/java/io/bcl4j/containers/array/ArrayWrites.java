package io.bcl4j.containers.array;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.MessageChannel;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/**
 * Sends an array's writes to their owners in batches. The array is lent meanwhile, so an owner
 * applies them with plain stores.
 *
 * <pre>
 *   0 KIND   1 the place in the owner's share   9 the element or the operand, after 4 bytes of length if that varies
 * </pre>
 */
public final class BufferedCells implements MessageChannel.Receiver {
  // The kinds of write.
  public static final byte SET = 0;

  /** Adds to a {@code long}. */
  public static final byte ADD = 1;

  /** Adds to a {@code double}. */
  public static final byte ADD_DOUBLE = 2;

  private static final int PLACE = 1;
  private static final int VALUE = 9;
  private static final int GROUP = 256;

  private final Container<Shares> array;
  private final Shares shares;
  private final MemorySegment own;
  private final MessageChannel channel;

  /** Collective. {@code kind} names the class that users see. */
  public BufferedCells(ArrayOperations operations, String kind) {
    this.array = operations.container();
    this.channel = new MessageChannel(array.team(), kind, MessageChannel.Delivery.BATCHED, this);
    this.shares = array.lend("an " + kind, channel::close);
    this.own = shares.own();
    try {
      channel.open("");
    } catch (OutOfGlobalMemoryException e) {
      array.takeBack();
      throw e;
    }
  }

  /** Returns the channel, to flush or close. */
  public MessageChannel channel() {
    return channel;
  }

  /** Buffers a write to an element that is a word. */
  public void send(byte kind, long index, long operand) {
    channel.lock();
    try {
      start(kind, index).writeLong(operand);
    } finally {
      channel.unlock();
    }
  }

  /** Buffers the setting of an element to what a writer holds. */
  public void send(long index, ByteWriter element) {
    channel.lock();
    try {
      ByteWriter batch = start(SET, index);
      if (!shares.elements.inline()) {
        batch.writeInt(element.size());
      }
      batch.writeBytes(element.array(), 0, element.size());
    } finally {
      channel.unlock();
    }
  }

  private ByteWriter start(byte kind, long index) {
    Layout layout = shares.layout();
    ByteWriter batch = channel.batch(layout.member(Objects.checkIndex(index, layout.length())));
    batch.writeByte(kind);
    batch.writeLong(layout.local(index));
    return batch;
  }

  @Override
  public int receive(byte[] batch, int from, int to) {
    if (!shares.elements.inline()) {
      return store(batch, from);
    }
    int size = shares.slotBytes;
    int at = from;
    for (int left = GROUP; left > 0 && at < to; left--, at += VALUE + size) {
      long slot = LittleEndian.getLong(batch, at + PLACE) * size;
      if (size != Long.BYTES) {
        MemorySegment.copy(batch, at + VALUE, own, JAVA_BYTE, slot, size);
        continue;
      }
      long operand = LittleEndian.getLong(batch, at + VALUE);
      long old = batch[at] == SET ? 0 : own.get(JAVA_LONG, slot);
      own.set(
          JAVA_LONG,
          slot,
          batch[at] == ADD_DOUBLE
              ? Double.doubleToLongBits(
                  Double.longBitsToDouble(old) + Double.longBitsToDouble(operand))
              : old + operand);
    }
    return at;
  }

  private int store(byte[] batch, int at) {
    long index =
        shares.layout().global(array.team().rank(), LittleEndian.getLong(batch, at + PLACE));
    int length = LittleEndian.getInt(batch, at + VALUE);
    try {
      Cells.write(shares, index, batch, at + VALUE + Integer.BYTES, length);
    } catch (OutOfGlobalMemoryException full) {
      channel.report(full);
    }
    return at + VALUE + Integer.BYTES + length;
  }

  @Override
  public void closed() {
    array.takeBack();
  }
}
