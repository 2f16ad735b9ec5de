package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.TAGS;

import io.bcl4j.serialization.LittleEndian;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Reads the entries of some shards, a batch at a time, while others may write and split.
 *
 * <p>Each chain is seen as it was at one instant. It stands for the hashes that its level gives it,
 * and if it has been split further than the scan assumed, its younger siblings are visited too. The
 * hashes are thus covered exactly once, so a key that stays in the table is seen exactly once.
 */
public final class Scan {
  private static final int ENOUGH_BYTES = 1 << 20;

  private record Visit(long branch, long index, int level) {}

  private final Table table;
  private final Format format;
  private final int endMember;
  private final Entries entries = new Entries();
  private final BucketBatch batch = new BucketBatch();
  private final Visit[] visits = new Visit[BucketBatch.CAPACITY];
  private final Deque<Visit> later = new ArrayDeque<>();
  private int member;
  private int level;
  private long position;
  private long end;

  /** Scans the shards of the members from {@code firstMember} up to {@code endMember}. */
  public Scan(Table table, int firstMember, int endMember) {
    this.table = table;
    this.format = table.format;
    this.member = firstMember - 1;
    this.endMember = endMember;
  }

  static Scan ofOwnShard(Table table) {
    return new Scan(table, table.team.rank(), table.team.rank() + 1);
  }

  /** Returns the table that is scanned. */
  public Table table() {
    return table;
  }

  /** Returns the next entries, valid until the next call; none only at the end. */
  public Entries next(Probe probe) {
    entries.truncate(0);
    while (entries.size() == 0 && (position < end || !later.isEmpty() || nextShard())) {
      Shard shard = table.chains().shardOf(member);
      fillBatch(shard);
      batch.read(table);
      for (int i = 0; i < batch.size(); i++) {
        if (entries.writer().size() > ENOUGH_BYTES) {
          later.push(visits[i]);
        } else {
          visit(probe, shard, i);
        }
      }
    }
    return entries;
  }

  private boolean nextShard() {
    if (member + 1 >= endMember) {
      return false;
    }
    Shard shard = table.chains().shardOf(++member);
    level = shard.refresh();
    position = 0;
    end = shard.branchBuckets() << level;
    return true;
  }

  private void fillBatch(Shard shard) {
    batch.clear();
    long branch = position / shard.branchBuckets();
    long index = position % shard.branchBuckets();
    while (batch.size() < BucketBatch.CAPACITY && (position < end || !later.isEmpty())) {
      Visit visit = later.poll();
      if (visit == null) {
        visit = new Visit(branch, index, level);
        position++;
        if (++index == shard.branchBuckets()) {
          index = 0;
          branch++;
        }
      }
      long home = shard.bucket(visit.branch(), visit.index());
      visits[batch.add(home, home, format.bucketBytes())] = visit;
    }
  }

  private void visit(Probe probe, Shard shard, int piece) {
    batch.handTo(probe, piece, !table.guarded);
    if (!batch.isGood(piece) || !collect(probe, shard)) {
      collectPatiently(probe, shard);
    }
    Visit visit = visits[piece];
    int found = BucketLayout.level(LittleEndian.getLong(probe.chain, TAGS));
    for (int split = visit.level(); split < found; split++) {
      shard.learnExtents(split + 1);
      later.push(new Visit(visit.branch() | 1L << split, visit.index(), split + 1));
    }
  }

  private void collectPatiently(Probe probe, Shard shard) {
    Chains chains = table.chains();
    for (int attempt = 0; attempt < Chains.OPTIMISTIC_ATTEMPTS; attempt++) {
      table.memory.pause(attempt);
      if (chains.read(probe, probe.home()) && collect(probe, shard)) {
        return;
      }
    }
    chains.lockAt(probe, probe.home());
    try {
      collect(probe, shard);
    } finally {
      table.memory.publish(probe.home(), probe.control);
    }
  }

  /** Appends all entries of the probe's chain or, if it changes meanwhile, none. */
  private boolean collect(Probe probe, Shard shard) {
    if (!table.chains().readRest(probe, shard)) {
      return false;
    }
    int before = entries.size();
    for (int i = 0; i < probe.buckets; i++) {
      int bucket = i * format.bucketBytes();
      int count = BucketLayout.count(LittleEndian.getLong(probe.chain, bucket + TAGS));
      if (format.inline()) {
        entries.addAll(
            probe.chain, bucket + format.slot(0), count, format.keyBytes(), format.slotBytes());
        continue;
      }
      for (int index = 0; index < count; index++) {
        if (!table.chains().readEntry(probe, shard, bucket + format.slot(index))) {
          entries.truncate(before);
          return false;
        }
        entries.add(probe.entry, 0, probe.valueAt, probe.valueAt + probe.valueLength);
      }
    }
    return true;
  }
}
