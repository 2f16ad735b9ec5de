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

  private static final int PREFETCHED_BYTES = 4 * CACHE_LINE;

  final MemorySegment segment;

  /** Where entries are counted: on this rank if possible, so that ranks share no cache line. */
  final MemorySegment counterSegment;

  final long counters;

  /** Whether one thread has the shard to itself, and needs no locks. */
  private final boolean alone;

  final @Nullable Merger<?> merger;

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
    long home = shard.locate(request);
    request.home = home;
    if (alone) {
      request.control = segment.get(PLAIN, home);
      return applyAndPublish(request);
    }
    consume(
        touch(home)); // Or the slot's cache line would be asked for only after the tags have come.
    if (!request.locks) {
      request.control = (long) ATOMIC.getAcquire(segment, home);
      return !BucketLayout.isLocked(request.control) && apply(request) && isUnchanged(request);
    }
    request.control = (long) ATOMIC.getAndBitwiseOr(segment, home, LOCKED);
    VarHandle.storeStoreFence(); // No reader may see a change before it can see the lock.
    return !BucketLayout.isLocked(request.control) && applyAndPublish(request);
  }

  private boolean applyAndPublish(Request request) {
    try {
      return apply(request);
    } finally {
      long control = request.applied ? BucketLayout.nextVersion(request.control) : request.control;
      if (request.applied && format.checksummed()) {
        storeChecksum(request.home, control);
      }
      ATOMIC.setRelease(segment, request.home, control);
    }
  }

  private void storeChecksum(long home, long control) {
    byte[] bucket = segment.asSlice(home, format.bucketBytes()).toArray(ValueLayout.JAVA_BYTE);
    segment.set(PLAIN, home + format.checksumAt(), format.checksum(control, bucket));
  }

  private boolean isUnchanged(Request request) {
    VarHandle.loadLoadFence();
    return request.locks || (long) ATOMIC.getAcquire(segment, request.home) == request.control;
  }

  /**
   * Loads a word from each of a bucket's first cache lines, and returns a number to {@link
   * #consume}.
   */
  long touch(long bucket) {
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

  /**
   * Brings some buckets into the cache. The fewer instructions lie between two loads, the more
   * misses overlap, so fetching every line is quicker than working out which is needed.
   */
  void prefetch(long[] homes, int count) {
    long sum = 0;
    for (long line = 0;
        line < Math.min(format.bucketBytes(), PREFETCHED_BYTES);
        line += CACHE_LINE) {
      for (int i = 0; i < count; i++) {
        sum += segment.get(PLAIN, homes[i] + line);
      }
    }
    consume(sum);
  }

  @Override
  MemorySegment segment() {
    return segment;
  }

  @Override
  long followLink(Request request, long control) {
    return isUnchanged(request) ? BucketLayout.next(control) : RETRY;
  }

  @Override
  long followReference(Request request, long reference, int length) {
    return isUnchanged(request) ? SlabLayout.offset(reference) : RETRY;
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
