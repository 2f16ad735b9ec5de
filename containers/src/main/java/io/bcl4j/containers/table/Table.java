package io.bcl4j.containers.table;

import io.bcl4j.containers.support.RankSet;
import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.internal.RankMemory;
import io.bcl4j.core.internal.RankTeam;
import java.util.Arrays;

/** A table's shards, as one rank sees them, and the protocols that work on them. */
public final class Table {
  /** At this load 7% of buckets overflow, and 3% of entries cost a second read. */
  private static final double ENTRIES_PER_BUCKET = 4.25;

  private static final long FEWEST_BUCKETS = 8;

  final RankTeam team;
  final RankMemory memory;
  final Format format;
  final Shard[] shards;
  final Shard own;
  final String purpose;

  private final Chains chains;
  private final Updates updates;
  private final LongOps longs;

  private Table(RankTeam team, Format format, long[] headers, long buckets, String purpose) {
    this.team = team;
    this.memory = team.memory();
    this.format = format;
    this.purpose = purpose;
    this.shards = new Shard[headers.length];
    for (int i = 0; i < shards.length; i++) {
      shards[i] = new Shard(memory, headers[i], shards.length, buckets, format, purpose);
    }
    this.own = shards[team.rank()];
    this.chains = new Chains(memory, format, shards);
    this.updates = new Updates(memory, format, chains, own, new Growth(team, format, purpose));
    this.longs = new LongOps(team.self().job(), shards, own, chains, updates);
  }

  /** Collective. All members pass the same arguments. */
  public static Table create(RankTeam team, Format format, long expectedEntries, String purpose) {
    double wanted = Math.ceil(expectedEntries / ENTRIES_PER_BUCKET / team.size());
    long most = Long.MAX_VALUE / 2 / format.bucketBytes();
    long buckets = Math.clamp((long) wanted, FEWEST_BUCKETS, most);
    long bytes =
        ShardLayout.HEADER_BYTES + ShardLayout.EXTENT_ALIGNMENT + buckets * format.bucketBytes();
    return new Table(team, format, team.allAllocate(bytes, purpose), buckets, purpose);
  }

  /** Returns how entries are stored. */
  public Format format() {
    return format;
  }

  /** Returns the protocol for reading. */
  public Chains chains() {
    return chains;
  }

  /** Returns the protocol for writing. */
  public Updates updates() {
    return updates;
  }

  /** Returns the short cuts for a table whose format {@link Format#isLongs}. */
  public LongOps longs() {
    return longs;
  }

  /** Returns the array that holds the value which a probe has found. */
  public byte[] values(Probe probe) {
    return format.inline() ? probe.chain : probe.entry;
  }

  /** Returns the member that holds a hash. */
  public static int owner(long hash, int members) {
    return (int) Math.unsignedMultiplyHigh(hash, members);
  }

  /** Returns the number of entries: exact, unless some are being added or removed. */
  public long size() {
    long[] inserts = new long[shards.length];
    RankSet ranks = new RankSet();
    for (int i = 0; i < shards.length; i++) {
      memory.atomicAsync(shards[i].header + ShardLayout.INSERTS, AtomicOp.LOAD, 0, 0, inserts, i);
      ranks.add(shards[i].header);
    }
    ranks.await(memory);
    return Math.max(Arrays.stream(inserts).sum(), 0);
  }

  /** Returns this rank's term in the sum that is the size. */
  long ownInserts() {
    return memory.load(own.header + ShardLayout.INSERTS);
  }

  /** Frees this rank's shard. No rank uses it any more. */
  public void release() {
    if (!format.inline()) {
      new OwnShard(this).forEachReference(own.slabs::freeIfLarge);
    }
    own.slabs.release();
    for (int extent = own.refresh(); extent > 0; extent--) {
      memory.free(memory.load(own.header + ShardLayout.extentWord(extent)));
    }
    memory.free(own.header);
  }
}
