package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.TAGS;

import io.bcl4j.containers.support.GuardedBatch;
import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.serialization.LittleEndian;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads the entries of some shards, a batch at a time, while others may write and split.
 *
 * <p>Each chain is seen as it was at one instant. It stands for the hashes that its level gives it,
 * and if it has been split further than the scan assumed, its younger siblings are visited too. The
 * hashes are thus covered exactly once, so a key that stays in the table is seen exactly once.
 */
public final class Scan {
  private static final int ENOUGH_BYTES = 1 << 20;

  private record Visit(long position, int level) {}

  private final Table table;
  private final Format format;
  private final int endMember;
  private final Entries entries = new Entries();
  private final @Nullable Visit[] visits = new Visit[GuardedBatch.CAPACITY];
  private final Deque<Visit> later = new ArrayDeque<>();
  private int member;
  private int level;
  private long position;
  private long end;

  /** Scans the shards of the members from {@code firstMember} up to {@code endMember}. */
  Scan(Table table, int firstMember, int endMember) {
    this.table = table;
    this.format = table.format;
    this.member = firstMember - 1;
    this.endMember = endMember;
  }

  static Scan ofOwnShard(Table table) {
    return new Scan(table, table.team.rank(), table.team.rank() + 1);
  }

  Table table() {
    return table;
  }

  /** Returns the next entries, valid until the next call; none only at the end. */
  Entries next(Workspace work) {
    entries.clear();
    for (long retries = 0;
        entries.size() == 0 && (position < end || !later.isEmpty() || nextShard()); ) {
      if (readBatch(
          work.chains(), table.shard(member), retries >= GuardedBatch.OPTIMISTIC_ATTEMPTS)) {
        retries = 0;
      } else {
        table.memory.pause(retries++);
      }
    }
    return entries;
  }

  private boolean nextShard() {
    if (member + 1 >= endMember) {
      return false;
    }
    Shard shard = table.shard(++member);
    level = shard.refresh().level();
    position = 0;
    end = shard.width << level;
    return true;
  }

  /** Returns whether any chain could be read. */
  private boolean readBatch(ChainBatch batch, Shard shard, boolean locks) {
    batch.clear();
    while (batch.size() < visits.length && (position < end || !later.isEmpty())) {
      Visit visit = later.isEmpty() ? new Visit(position++, level) : later.pop();
      visits[batch.add(shard, shard.bucketAt(visit.position()))] = visit;
    }
    if (locks) {
      batch.tryLock();
    } else {
      batch.read(table.nobodyWrites);
    }
    try {
      batch.complete(number -> visit(batch.chain(number), number));
    } finally {
      if (locks) {
        batch.unlock();
      }
    }
    boolean any = false;
    for (int i = 0; i < batch.size(); i++) {
      Visit left = visits[i];
      any |= left == null;
      if (left != null) {
        later.push(left);
      }
    }
    return any;
  }

  private void visit(CopiedChain chain, int number) {
    if (entries.bytes() > ENOUGH_BYTES) {
      chain.forgetPieces();
      return;
    }
    List<Integer> buckets = chain.buckets();
    if (buckets == null || !(format.fixed() || collect(chain, buckets, false))) {
      return;
    }
    collect(chain, buckets, true);
    Visit visit = Objects.requireNonNull(visits[number]);
    visits[number] = null;
    int found = BucketLayout.level(LittleEndian.getLong(chain.bytes, TAGS));
    for (int split = visit.level(); split < found; split++) {
      later.push(new Visit(visit.position() + (chain.shard.width << split), split + 1));
    }
  }

  /**
   * Returns whether all of a chain's entries are at hand, and else asks for them. It may take them.
   */
  private boolean collect(CopiedChain chain, List<Integer> buckets, boolean takes) {
    boolean all = true;
    for (int bucket : buckets) {
      int count = BucketLayout.count(LittleEndian.getLong(chain.bytes, bucket + TAGS));
      if (format.fixed()) {
        entries.addAll(
            chain.bytes, bucket + format.slot(0), count, format.keyBytes(), format.slotBytes());
        continue;
      }
      for (int index = 0; index < count; index++) {
        int slot = bucket + format.slot(index);
        long reference = format.reference(chain.bytes, slot);
        int keyLength = format.keyLength(chain.bytes, slot);
        int length =
            reference == 0
                ? keyLength + chain.bytes[slot + Format.VALUE_LENGTH]
                : SlabLayout.length(reference);
        long entry =
            reference == 0
                ? slot + Format.SHORT_ENTRY
                : chain.place(SlabLayout.offset(reference), length, false);
        all &= entry != Chains.RETRY;
        if (takes) {
          entries.addAll(chain.bytes, (int) entry, 1, keyLength, length);
        }
      }
    }
    return all;
  }
}
