package io.bcl4j.io;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Storage;
import io.bcl4j.serialization.LittleEndian;
import java.io.IOException;

/**
 * Blocks of text in one rank's memory, which its readers put and any rank takes.
 *
 * <pre>
 * queue                                                     slot
 *  0 FLAGS  atomic. Bit i says that slot i can be taken,     0 INPUT    4 KIND    8 LINE
 *           bit 8 + i that it is in use, bit 16 that no     16 STATE   20 TEXT   their lengths
 *           more will come. Setting a slot's bits           24 BODY    where the two are: at 32,
 *           publishes it.                                              or apart if they are large
 * </pre>
 *
 * The upper half of FLAGS counts the ranks that take no more. Whoever clears a slot's first bit has
 * the block, copies it, and clears the second. The slots are an allocation of their own, which is
 * freed as soon as the last block has been taken.
 */
@SuppressWarnings("EnumOrdinal") // Ordinals only travel between the ranks of one job.
final class BlockQueue implements Storage {
  private static final int SLOTS = 8;
  private static final long FULL = (1 << SLOTS) - 1;
  private static final long ENDED = 1 << (2 * SLOTS);

  private static final int INPUT = 0;
  private static final int KIND = 4;
  private static final int LINE = 8;
  private static final int STATE = 16;
  private static final int TEXT = 20;
  private static final int BODY = 24;
  private static final int HEADER_BYTES = 32;
  private static final int SLOT_BYTES = Blocks.BYTES + (16 << 10);

  static final long BYTES = (long) SLOTS * SLOT_BYTES;

  enum Kind {
    TEXT,
    /** Text with which an input ends. */
    LAST,
    /**
     * In place of text, why an input cannot be read on. The reader's own rank may not be looking.
     */
    DAMAGE
  }

  /** A block that has been taken. */
  static final class Block {
    Position start = Position.startOf(0);
    byte[] text = {};
    int length;
    Kind kind = Kind.TEXT;
  }

  enum Outcome {
    TAKEN,
    EMPTY,
    ENDED
  }

  private final GlobalMemory memory;
  private final long flags;
  private final long slots;
  private final int ranks;
  private int nextToTake;

  // These belong to the rank that holds the queue. Its lock guards them and its readers' accesses.
  private int nextToPut;
  private boolean stopped;

  BlockQueue(Team team, long flags, long slots) {
    this.memory = team.memory();
    this.ranks = team.size();
    this.flags = flags;
    this.slots = slots;
  }

  /** Waits for a free slot, and copies a block into it. */
  void put(Position start, byte[] text, int length, Kind kind) throws IOException {
    for (long attempt = 0; !tryPut(start, text, length, kind); attempt++) {
      memory.pause(attempt);
    }
  }

  private synchronized boolean tryPut(Position start, byte[] text, int length, Kind kind)
      throws IOException {
    long seen = stopped ? 0 : memory.load(flags);
    if (stopped || seen >>> Integer.SIZE == ranks) {
      throw new IOException("all ranks have stopped reading it");
    }
    if ((seen & inUse(nextToPut)) != 0) {
      return false;
    }
    long slot = slot(nextToPut);
    byte[] state = start.state();
    long bytes = (long) state.length + length;
    long body =
        bytes <= SLOT_BYTES - HEADER_BYTES
            ? slot + HEADER_BYTES
            : memory.allocate(GlobalMemory.rankOf(flags), bytes);
    byte[] header = new byte[HEADER_BYTES];
    LittleEndian.setInt(header, INPUT, start.input());
    LittleEndian.setInt(header, KIND, kind.ordinal());
    LittleEndian.setLong(header, LINE, start.line());
    LittleEndian.setInt(header, STATE, state.length);
    LittleEndian.setInt(header, TEXT, length);
    LittleEndian.setLong(header, BODY, body);
    memory.rput(slot, header, 0, HEADER_BYTES);
    memory.rput(body, state, 0, state.length);
    memory.rput(body + state.length, text, 0, length);
    memory.fence(GlobalMemory.rankOf(flags));
    memory.getAndBitwiseOr(flags, 1L << nextToPut | inUse(nextToPut));
    nextToPut = (nextToPut + 1) % SLOTS;
    return true;
  }

  /** Says that no more blocks will come, and waits until the last has been taken. */
  void end() {
    try {
      for (long attempt = 0; !tryEnd(); attempt++) {
        memory.pause(attempt);
      }
    } catch (JobFailedException | IllegalStateException _) {
      // The job has ended. Ranks that wait for blocks learn that themselves.
    }
  }

  private synchronized boolean tryEnd() {
    long seen = stopped ? 0 : memory.getAndBitwiseOr(flags, ENDED);
    if ((seen & (FULL << SLOTS)) == 0 || seen >>> Integer.SIZE == ranks) {
      freeSlots();
    }
    return stopped;
  }

  /** Says that this rank takes no more blocks. */
  void leave() {
    memory.getAndAdd(flags, 1L << Integer.SIZE);
  }

  /** Makes one attempt to take a block. A single taker gets them in their order. */
  Outcome tryTake(Block block) {
    for (long seen = memory.load(flags); ; ) {
      if ((seen & FULL) == 0) {
        return (seen & ENDED) == 0 ? Outcome.EMPTY : Outcome.ENDED;
      }
      while ((seen & 1L << nextToTake) == 0) {
        nextToTake = (nextToTake + 1) % SLOTS;
      }
      int slot = nextToTake;
      seen = memory.getAndBitwiseAnd(flags, ~(1L << slot));
      if ((seen & 1L << slot) != 0) {
        copy(slot(slot), block);
        memory.getAndBitwiseAnd(flags, ~inUse(slot));
        nextToTake = (slot + 1) % SLOTS;
        return Outcome.TAKEN;
      }
    }
  }

  private void copy(long slot, Block block) {
    byte[] header = new byte[HEADER_BYTES];
    memory.rget(slot, header, 0, HEADER_BYTES);
    byte[] state = new byte[LittleEndian.getInt(header, STATE)];
    long body = LittleEndian.getLong(header, BODY);
    block.start =
        new Position(LittleEndian.getInt(header, INPUT), LittleEndian.getLong(header, LINE), state);
    block.kind = Kind.values()[LittleEndian.getInt(header, KIND)];
    block.length = LittleEndian.getInt(header, TEXT);
    block.text = block.text.length < block.length ? new byte[block.length] : block.text;
    memory.rgetAsync(body, state, 0, state.length);
    memory.rgetAsync(body + state.length, block.text, 0, block.length);
    memory.await(GlobalMemory.rankOf(slot));
    freeIfApart(slot, body);
  }

  private void freeIfApart(long slot, long body) {
    if (body != slot + HEADER_BYTES) {
      memory.free(body);
    }
  }

  /** Frees the queue, on its own rank, once no rank takes from it. Its readers then stop. */
  @Override
  public synchronized void free() {
    freeSlots();
    memory.free(flags);
  }

  private void freeSlots() {
    if (!stopped) {
      stopped = true;
      for (long full = memory.load(flags) & FULL; full != 0; full &= full - 1) {
        long slot = slot(Long.numberOfTrailingZeros(full));
        freeIfApart(slot, memory.rgetLong(slot + BODY));
      }
      memory.free(slots);
    }
  }

  @Override
  public synchronized void abandon() {
    stopped = true;
  }

  private long slot(int number) {
    return slots + (long) number * SLOT_BYTES;
  }

  private static long inUse(int slot) {
    return 1L << (SLOTS + slot);
  }
}
