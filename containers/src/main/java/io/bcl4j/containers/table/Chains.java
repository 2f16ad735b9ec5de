package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.SLOTS;
import static io.bcl4j.containers.table.BucketLayout.TAGS;
import static io.bcl4j.containers.table.Segments.PLAIN;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.containers.support.Slabs;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds, appends and removes in a chain. It works on a segment that is either the shard itself or a
 * copy of the chain, and a <em>place</em> is an offset in that segment. The caller holds the
 * chain's lock, or else checks afterwards that the chain has not changed.
 *
 * <p>Whatever can fail comes before the first change, so an attempt that fails leaves no trace.
 */
abstract class Chains {
  /** In the stead of a place: the attempt must be made again. */
  static final long RETRY = -2;

  private static final long ABSENT = -1;

  Shard shard;
  Format format;

  Chains(Shard shard) {
    this.shard = shard;
    this.format = shard.format;
  }

  abstract MemorySegment segment();

  /** Returns the place of the overflow bucket that a control word links to, or {@link #RETRY}. */
  abstract long followLink(Chain chain, long control);

  /** Returns the place of the first bytes of an out-of-line entry, or {@link #RETRY}. */
  abstract long followReference(Chain chain, long reference, int length);

  /** Returns whether all that has been read of a chain so far is valid. */
  abstract boolean isUnchanged(Chain chain);

  /** Returns the place for a new overflow bucket. It may replace the segment. */
  abstract long addBucket(long offset);

  /** Says that the bucket at a place has left the chain. */
  abstract void dropBucket(long place);

  /** Adds 1 to {@link ShardLayout#INSERTS} or {@link ShardLayout#REMOVALS}. */
  abstract void count(long counter);

  /** Returns a request's value merged with the old one, or null to remove the key. */
  @Nullable ByteWriter merge(Request request) {
    throw new IllegalStateException("only a buffer merges");
  }

  /**
   * Makes one attempt at a request whose home bucket is at hand, and returns whether it is done.
   */
  final boolean apply(Request request) {
    request.applied = false;
    long value = find(request);
    if (value == RETRY) {
      return false;
    }
    request.found = value != ABSENT;
    if (request.found && readsOld(request)) {
      if (request.oldLength > request.mostOld && request.has(Request.WANTS_OLD)) {
        request.obstacle = Request.REFUSED;
        return false;
      }
      Segments.read(segment(), value, request.roomForOld(), 0, request.oldLength);
    }
    if (!request.writes() || !isDue(request)) {
      return true;
    }
    request.applied = request.found ? change(request, value) : append(request);
    return request.applied;
  }

  private static boolean readsOld(Request request) {
    return request.has(Request.WANTS_OLD | Request.ADDS | Request.MERGES)
        || (request.has(Request.IF_EQUAL) && request.oldLength == request.expectedLength);
  }

  private static boolean isDue(Request request) {
    if (request.found && request.has(Request.IF_EQUAL)) {
      int at = request.key + request.keyLength + request.valueLength;
      return request.oldLength == request.expectedLength
          && Arrays.equals(
              request.old, 0, request.oldLength, request.bytes, at, at + request.expectedLength);
    }
    return !request.has(request.found ? Request.IF_ABSENT : Request.IF_PRESENT);
  }

  /** Returns the place of the key's value. */
  private long find(Request request) {
    MemorySegment segment = segment();

    long bucket = request.home;
    long control = request.control;
    long tags = segment.get(PLAIN, bucket + TAGS);
    if (BucketLayout.branch(request.hash, BucketLayout.level(tags)) != request.branch) {
      request.obstacle = Request.MOVED;
      return RETRY;
    }
    while (true) {
      request.bucket = bucket;
      long left = BucketLayout.matches(tags, BucketLayout.tag(request.hash));
      for (; (left = probe(request, segment, bucket, left)) != 0; left &= left - 1) {
        request.slot = BucketLayout.slot(left);
        long value = locateValue(request, segment, bucket + format.slot(request.slot));
        if (value != ABSENT) {
          return value;
        }
      }
      if (BucketLayout.next(control) == 0) {
        return ABSENT;
      }
      bucket = followLink(request, control);
      if (bucket == RETRY) {
        return RETRY;
      }
      control = segment.get(PLAIN, bucket);
      tags = segment.get(PLAIN, bucket + TAGS);
    }
  }

  private long probe(Request request, MemorySegment segment, long bucket, long candidates) {
    return Probe.find(
        segment,
        format,
        bucket,
        candidates,
        request.hash,
        request.bytes,
        request.key,
        request.keyLength);
  }

  /** Returns the place of the value in a slot that the probe has found, if it has the key. */
  private long locateValue(Request request, MemorySegment segment, long slot) {
    request.reference = 0;
    if (format.fixed()) {
      request.oldLength = format.valueBytes();
      return slot + request.keyLength;
    }
    long lengths = segment.get(PLAIN, slot);
    if (!Format.isOutOfLine(lengths)) {
      request.oldLength = Format.shortValueLength(lengths);
      // A reader may see the bytes of a bucket that has been freed, and must stay inside it.
      return request.keyLength + request.oldLength > Format.LONGEST_SHORT_ENTRY
          ? ABSENT
          : slot + Format.SHORT_ENTRY + request.keyLength;
    }
    request.reference = segment.get(PLAIN, slot + Format.REFERENCE);
    int length = SlabLayout.length(request.reference);
    request.oldLength = length - request.keyLength;
    long entry =
        followReference(request, request.reference, readsOld(request) ? length : request.keyLength);
    if (entry == RETRY) {
      return RETRY;
    }
    return Segments.holds(segment, entry, request.bytes, request.key, request.keyLength)
        ? entry + request.keyLength
        : ABSENT;
  }

  /** Changes or removes the entry that was found, whose value is at a place. */
  private boolean change(Request request, long value) {
    if (request.has(Request.REMOVES)) {
      return remove(request);
    }
    byte[] bytes = request.bytes;
    int at = request.key + request.keyLength;
    int length = request.valueLength;
    if (request.has(Request.ADDS)) {
      segment()
          .set(
              PLAIN, value, LittleEndian.getLong(bytes, at) + LittleEndian.getLong(request.old, 0));
      return true;
    } else if (request.has(Request.MERGES)) {
      ByteWriter merged = merge(request);
      if (merged == null) {
        return remove(request);
      }
      bytes = merged.array();
      at = 0;
      length = merged.size();
    }
    if (length != request.oldLength || request.reference != 0) {
      return replace(
          request, request.has(Request.MERGES) ? request.withValue(bytes, length) : request);
    }
    Segments.write(bytes, at, segment(), value, length);
    return true;
  }

  /** Writes a whole entry in the stead of the one that was found. */
  private boolean replace(Request request, Request entry) {
    long block = 0;
    boolean reused = false;
    if (isOutOfLine(entry)) {
      block =
          request.reference == 0
              ? 0
              : SlabLayout.resized(request.reference, entry.keyLength + entry.valueLength);
      reused = block != 0;
      block = store(entry, block);
      if (block == Slabs.BUSY) {
        return false;
      }
    }
    writeSlot(request.bucket + format.slot(request.slot), entry, block);
    if (request.reference != 0 && !reused) {
      shard.slabs.free(request.reference);
    }
    return true;
  }

  /** Adds the request's entry to the last bucket, or to a new one behind it. */
  private boolean append(Request request) {
    long block = 0;
    if (isOutOfLine(request)) {
      block = store(request, 0);
      if (block == Slabs.BUSY) {
        return false;
      }
    }
    long tags = segment().get(PLAIN, request.bucket + TAGS);
    if (BucketLayout.count(tags) == SLOTS) {
      if (!extend(request, block)) {
        return false;
      }
      tags = 0;
    }
    int slot = BucketLayout.count(tags);
    writeSlot(request.bucket + format.slot(slot), request, block);
    segment()
        .set(
            PLAIN,
            request.bucket + TAGS,
            BucketLayout.withTag(tags, slot, BucketLayout.tag(request.hash)));
    count(ShardLayout.INSERTS);
    return true;
  }

  /** Moves the request on to a new overflow bucket, or else frees the block that it has stored. */
  private boolean extend(Request request, long block) {
    long overflow = Slabs.BUSY;
    try {
      overflow = shard.slabs.tryAllocate(format.overflowBytes());
    } finally {
      if (overflow == Slabs.BUSY && block != 0) {
        shard.slabs.free(block);
      }
    }
    if (overflow == Slabs.BUSY) {
      return false;
    }
    request.bucket = linkBucket(request, request.bucket, overflow);
    request.overflows = shard.memory.getAndAdd(shard.header + ShardLayout.OVERFLOWS, 1) + 1;
    return true;
  }

  /** Makes a block the overflow bucket after a chain's last bucket, and returns its place. */
  final long linkBucket(Chain chain, long last, long block) {
    link(chain, last, SlabLayout.offset(block));
    long place = addBucket(SlabLayout.offset(block));
    segment().set(PLAIN, place, BucketLayout.overflowControl(block));
    return place;
  }

  /** Moves the chain's last entry into the slot that was found, which keeps the chain dense. */
  private boolean remove(Request request) {
    MemorySegment segment = segment();
    long previous = ABSENT;
    long last = request.home;
    long lastOffset = 0;
    long control = request.control;
    for (; BucketLayout.next(control) != 0; control = segment.get(PLAIN, last)) {
      previous = last;
      lastOffset = BucketLayout.next(control);
      last = followLink(request, control);
      if (last == RETRY) {
        return false;
      }
    }
    long lastTags = segment.get(PLAIN, last + TAGS);
    int lastSlot = BucketLayout.count(lastTags) - 1;

    MemorySegment.copy(
        segment,
        last + format.slot(lastSlot),
        segment,
        request.bucket + format.slot(request.slot),
        format.slotBytes());
    setTag(request.bucket, request.slot, BucketLayout.tagAt(lastTags, lastSlot));
    setTag(last, lastSlot, 0);
    count(ShardLayout.REMOVALS);
    if (lastSlot == 0 && previous != ABSENT) {
      link(request, previous, 0);
      dropBucket(last);
      shard.slabs.free(BucketLayout.overflowReference(lastOffset, control));
      shard.memory.getAndAdd(shard.header + ShardLayout.OVERFLOWS, -1);
    }
    if (request.reference != 0) {
      shard.slabs.free(request.reference);
    }
    return true;
  }

  private boolean isOutOfLine(Request entry) {
    return !format.fixed() && entry.keyLength + entry.valueLength > Format.LONGEST_SHORT_ENTRY;
  }

  /** Writes an entry to a block, or to a new one if that is 0, and returns the block or BUSY. */
  private long store(Request entry, long block) {

    int length = entry.keyLength + entry.valueLength;
    Format.checkLimits(entry.keyLength, entry.valueLength);
    if (block == 0) {
      return shard.slabs.tryStore(entry.bytes, entry.key, length);
    }
    shard.memory.rput(shard.slabs.address(block), entry.bytes, entry.key, length);
    return block;
  }

  private void writeSlot(long slot, Request entry, long block) {
    MemorySegment segment = segment();
    if (block != 0) {
      segment.set(JAVA_BYTE, slot + Format.KEY_LENGTH, Format.OUT_OF_LINE);
      segment.set(
          PLAIN, slot + Format.FINGERPRINT, Format.fingerprint(entry.hash, entry.keyLength));
      segment.set(PLAIN, slot + Format.REFERENCE, block);
      return;
    }
    long start = slot;
    if (!format.fixed()) {
      segment.set(PLAIN, slot, entry.keyLength | entry.valueLength << Byte.SIZE);
      start += Format.SHORT_ENTRY;
    }
    Segments.write(entry.bytes, entry.key, segment, start, entry.keyLength + entry.valueLength);
  }

  /** The home bucket's link is written when the chain is unlocked. */
  private void link(Chain chain, long bucket, long next) {
    if (bucket == chain.home) {
      chain.control = BucketLayout.withNext(chain.control, next);
    } else {
      segment().set(PLAIN, bucket, BucketLayout.withNext(segment().get(PLAIN, bucket), next));
    }
  }

  private void setTag(long bucket, int slot, int tag) {
    segment().set(JAVA_BYTE, bucket + TAGS + slot, (byte) tag);
  }
}
