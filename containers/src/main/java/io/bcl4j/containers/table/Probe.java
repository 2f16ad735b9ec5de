package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Pass;
import io.bcl4j.containers.support.Passes;
import io.bcl4j.core.internal.Words;
import io.bcl4j.serialization.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One operation's copy of a chain, and what it found there. */
public final class Probe extends Pass {
  /** Each thread's probes. */
  public static final Passes<Probe> PASSES = new Passes<>(Probe::new);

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

  /** Stands for the key and the shard that this probe locked last. */
  long written;

  int valueAt;
  int valueLength;

  ByteWriter expected = new ByteWriter();

  private @Nullable BatchedGets gets;
  private @Nullable BatchedPuts puts;

  Probe() {}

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
    Words.setLong(newSlot, 0, key);
    Words.setLong(newSlot, Long.BYTES, value);
    return newSlot;
  }

  /** Returns the empty writer for the value that {@link When#UNCHANGED} compares with. */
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

  /** Comes before a user's function, for {@link #innerWroteSameKey}. */
  public void forgetInnerWrites() {
    for (Pass pass = inner(); pass instanceof Probe probe; pass = pass.inner()) {
      probe.written = 0;
    }
  }

  /** Returns whether that function's last write was to the key of this probe's. */
  public boolean innerWroteSameKey() {
    for (Pass pass = inner(); pass instanceof Probe probe; pass = pass.inner()) {
      if (probe.written == written) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void trim() {
    super.trim();
    if (entry.length > MOST_BYTES_KEPT || expected.array().length > MOST_BYTES_KEPT) {
      entry = new byte[0];
      expected = new ByteWriter();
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
        : Words.getLong(chain, (buckets - 1) * bucketBytes + BucketLayout.CONTROL);
  }

  byte[] entryBuffer(int length) {
    if (length > entry.length) {
      entry = new byte[length + length / 4];
    }
    return entry;
  }
}
