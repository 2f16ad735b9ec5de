package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.CACHE_LINE;
import static io.bcl4j.containers.table.BucketLayout.LOCKED;
import static io.bcl4j.containers.table.Segments.ATOMIC;
import static io.bcl4j.containers.table.Segments.PLAIN;

import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.serialization.ByteWriter;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The chains of a shard that this process works on in place, with the CPU's own instructions. */
final class MappedChains extends Chains {
  /** Keeps the JIT from dropping the loads of a prefetch. No sum of them is likely to be this. */
  private static final long UNLIKELY = 0x5DEE_CE66_D1CE_4E5BL;

  static final int PREFETCHED_BYTES = 4 * CACHE_LINE;

  final MemorySegment segment;

  /** Where entries are counted: on this rank if possible, so that ranks share no cache line. */
  final MemorySegment counterSegment;

  final long counters;

  /** Whether one thread has the shard to itself, and needs no locks. */
  private final boolean alone;

  private final @Nullable Merger<?> merger;

  MappedChains(Shard shard, long ownHeader, boolean alone, @Nullable Merger<?> merger) {
    super(shard);
    long header =
        shard.memory.mapped(GlobalMemory.rankOf(ownHeader)).isPresent() ? ownHeader : shard.header;
    this.alone = alone;
    this.segment = shard.memory.mapped(shard.rank).orElseThrow();
    this.counterSegment = shard.memory.mapped(GlobalMemory.rankOf(header)).orElseThrow();
    this.counters = ContainerMemory.offsetOf(header);
    this.merger = merger;
  }

  /** Makes one attempt at a request, and returns whether it is done. It never waits. */
  boolean tryRun(Request request) {
    request.home = shard.locate(request);
    request.applied = false;
    if (!alone) { // Prefetches the slots together with the tags.
      consume(touch(request.home));
    }
    if (!tryEnter(request)) {
      return false;
    }
    try {
      return apply(request) && isUnchanged(request);
    } finally {
      if (request.locks) {
        unlock(request, request.applied);
      }
    }
  }

  /**
   * Starts work on a chain, and returns false if another thread has locked it. If the chain {@link
   * Chain#locks}, {@link #unlock} must follow. If not, {@link #isUnchanged} must.
   */
  boolean tryEnter(Chain chain) {
    if (chain.locks && !alone) {
      chain.control = (long) ATOMIC.getAndBitwiseOr(segment, chain.home, LOCKED);
      VarHandle.storeStoreFence(); // No reader may see a change before it can see the lock.
    } else {
      chain.control = loadControl(chain);
    }
    return !BucketLayout.isLocked(chain.control);
  }

  private long loadControl(Chain chain) {
    return (long) ATOMIC.getAcquire(segment, chain.home);
  }

  /** Releases a chain's lock, and publishes any change. */
  void unlock(Chain chain, boolean changed) {
    long control = changed ? BucketLayout.nextVersion(chain.control) : chain.control;
    if (changed && format.checksummed()) {
      storeChecksum(chain.home, control);
    }
    ATOMIC.setRelease(segment, chain.home, control);
  }

  private void storeChecksum(long home, long control) {
    byte[] bucket = segment.asSlice(home, format.bucketBytes()).toArray(ValueLayout.JAVA_BYTE);
    segment.set(PLAIN, home + format.checksumAt(), format.checksum(control, bucket));
  }

  @Override
  boolean isUnchanged(Chain chain) {
    VarHandle.loadLoadFence();
    return chain.locks || loadControl(chain) == chain.control;
  }

  /**
   * Loads a word from each of a bucket's first cache lines, and returns a number to {@link
   * #consume}.
   */
  private long touch(long bucket) {
    int last = Math.min(format.bucketBytes(), PREFETCHED_BYTES) - Long.BYTES;
    long sum = segment.get(PLAIN, bucket + last);
    return last < 2 * CACHE_LINE
        ? sum
        : sum
            + segment.get(PLAIN, bucket + CACHE_LINE)
            + segment.get(PLAIN, bucket + 2 * CACHE_LINE);
  }

  static void consume(long touched) {
    if (touched == UNLIKELY) {
      Thread.onSpinWait();
    }
  }

  @Override
  MemorySegment segment() {
    return segment;
  }

  @Override
  long followLink(Chain chain, long control) {
    return isUnchanged(chain) ? BucketLayout.next(control) : RETRY;
  }

  @Override
  long followReference(Chain chain, long reference, int length) {
    return isUnchanged(chain) ? SlabLayout.offset(reference) : RETRY;
  }

  @Override
  long addBucket(long offset) {
    return offset;
  }

  @Override
  void dropBucket(long place) {}

  @Override
  void count(long counter) {
    count(counter, 1);
  }

  void count(long counter, long entries) {
    if (alone) {
      counterSegment.set(
          PLAIN, counters + counter, counterSegment.get(PLAIN, counters + counter) + entries);
    } else {
      long _ = (long) ATOMIC.getAndAdd(counterSegment, counters + counter, entries);
    }
  }

  @Override
  @Nullable ByteWriter merge(Request request) {
    return Objects.requireNonNull(merger)
        .merge(
            request.old,
            0,
            request.oldLength,
            request.bytes,
            request.key + request.keyLength,
            request.valueLength);
  }
}
