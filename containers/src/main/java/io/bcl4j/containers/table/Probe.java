package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Scratch;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One operation's copy of a chain, and what it found there. */
public final class Probe extends Scratch {

  /** How many keys' buckets are prefetched together. */
  static final int PREFETCH = 64;

  static final int ABSENT = -1;

  /** The key was found, but its bucket was not copied. */
  static final int IN_PLACE = -2;

  final long[] homes = new long[PREFETCH];
  final long[] hashes = new long[PREFETCH];
  final int[] levels = new int[PREFETCH];

  /** Keeps the JIT from dropping the loads of a prefetch. */
  long touched;

  /** The buckets read so far, side by side, the home bucket first. */
  byte[] chain = new byte[1024];

  long[] addresses = new long[4];
  int buckets;

  /** The home bucket's control word, as it was when unlocked. */
  long control;

  /** Whether reads need no guard: this operation holds the lock, or nobody writes. */
  boolean stable;

  /** Where the key's slot is in {@link #chain}, or {@link #ABSENT}. */
  int slot;

  /** The out-of-line entry that was read last. */
  byte[] entry = new byte[256];

  /** The slot that is about to be put: for an entry out of line, or of two {@code long}s. */
  final byte[] newSlot = new byte[Format.OUT_OF_LINE_BYTES];

  /** The probe of the operation inside which this one runs. */
  private final @Nullable Probe outer;

  /** Stands for the key and the shard whose new value a user's function is computing. */
  private long watched;

  private boolean watchedWasWritten;

  int valueAt;
  int valueLength;

  final ByteWriter expected = new ByteWriter();

  private @Nullable BatchedGets gets;
  private @Nullable BatchedPuts puts;

  private Probe(Operation operation) {
    super(operation);
    Operation around = operation.outer();
    this.outer = around == null ? null : of(around);
  }

  /** Returns an operation's probe. */
  public static Probe of(Operation operation) {
    return operation.scratch(Probe.class, Probe::new);
  }

  /** Returns a probe for work that has a table to itself. It is not to be closed. */
  static Probe detached() {
    try (Operation operation = Operation.begin()) {
      return new Probe(operation);
    }
  }

  /** Returns whether the last operation found its key. */
  public boolean found() {
    return slot != ABSENT;
  }

  /** Returns where the value that was found starts in {@link Table#values}. */
  public int valueAt() {
    return valueAt;
  }

  /** Returns the length of the value that was found. */
  public int valueLength() {
    return valueLength;
  }

  /** Returns an array that holds an entry of a map of {@code long}s. */
  public byte[] longEntry(long key, long value) {
    LittleEndian.setLong(newSlot, 0, key);
    LittleEndian.setLong(newSlot, Long.BYTES, value);
    return newSlot;
  }

  /** Returns the empty writer for the value that {@link WriteCondition#UNCHANGED} compares with. */
  public ByteWriter expect() {
    expected.truncate(0);
    return expected;
  }

  /** Returns the working memory for batched lookups. */
  public BatchedGets batchedGets() {
    if (gets == null) {
      gets = new BatchedGets();
    }
    return gets;
  }

  /** Returns the working memory for batched writes. */
  public BatchedPuts batchedPuts() {
    if (puts == null) {
      puts = new BatchedPuts();
    }
    return puts;
  }

  /** Comes before a user's function, and starts to watch the key that it must not change. */
  void watch(long hash, Shard shard) {
    watched = hash ^ shard.header;
    watchedWasWritten = false;
  }

  /** Returns whether an operation inside this one has written to the key that is watched. */
  public boolean watchedKeyWasWritten() {
    return watchedWasWritten;
  }

  /** Tells the operations around this one of a write. */
  void noteWrite(long hash, Shard shard) {
    for (Probe around = outer; around != null; around = around.outer) {
      around.watchedWasWritten |= around.watched == (hash ^ shard.header);
    }
  }

  long home() {
    return addresses[0];
  }

  void begin(long home, long homeControl, boolean isStable) {
    addresses[0] = home;
    buckets = 1;
    control = homeControl;
    stable = isStable;
  }

  /** Makes room for one more bucket, and returns where it goes in {@link #chain}. */
  int addBucket(long address, int bucketBytes) {
    int at = buckets * bucketBytes;
    if (at + bucketBytes > chain.length) {
      chain = Arrays.copyOf(chain, 2 * (at + bucketBytes));
    }
    if (buckets == addresses.length) {
      addresses = Arrays.copyOf(addresses, 2 * buckets);
    }
    addresses[buckets++] = address;
    return at;
  }

  /** Returns the control word of the last bucket read. */
  long lastControl(int bucketBytes) {
    return buckets == 1
        ? control
        : LittleEndian.getLong(chain, (buckets - 1) * bucketBytes + BucketLayout.CONTROL);
  }

  byte[] entryBuffer(int length) {
    if (length > entry.length) {
      entry = new byte[length + length / 4];
    }
    return entry;
  }
}
