package io.bcl4j.containers.table;

import io.bcl4j.containers.support.RankSet;
import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.internal.RankMemory;
import io.bcl4j.core.internal.RankTeam;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A table's shards, as one rank sees them, and the protocols that work on them. */
public final class Table {
  /** At this load 7% of buckets overflow, and 3% of entries cost a second read. */
  private static final double ENTRIES_PER_BUCKET = 4.25;

  private static final long FEWEST_BUCKETS = 8;

  /** What an operation may assume about the others in its phase. */
  enum Mode {
    SHARED,
    READ_ONLY,
    EXCLUSIVE
  }

  final RankTeam team;
  final RankMemory memory;
  final Format format;
  final Shard own;
  final String purpose;

  /** Whether reads must reckon with writers. */
  final boolean guarded;

  private final long[] headers;
  private final long buckets;
  private final Chains chains;
  private final Updates updates;
  private final LongOps longs;

  private Table(
      RankTeam team, Format format, long[] headers, long buckets, String purpose, Mode mode) {
    this.team = team;
    this.memory = mode == Mode.EXCLUSIVE ? team.memory().exclusive() : team.memory();
    this.format = format;
    this.headers = headers;
    this.buckets = buckets;
    this.purpose = purpose;
    this.guarded = mode != Mode.READ_ONLY;
    @Nullable Shard[] shards = new Shard[headers.length];
    boolean allMapped = true;
    for (int i = 0; i < shards.length; i++) {
      if (mode != Mode.EXCLUSIVE || i == team.rank()) {
        Shard shard = new Shard(memory, headers[i], shards.length, buckets, format, purpose);
        allMapped &= shard.mapped != null;
        shards[i] = shard;
      }
    }
    this.chains = new Chains(memory, format, shards, guarded);
    this.own = chains.shardOf(team.rank());
    this.updates =
        new Updates(memory, format, chains, own, new Growth(team, memory, format, purpose));
    this.longs = new LongOps(team.self().job(), allMapped, own, chains, updates);
  }

  /** Returns the same table, with the protocols for another mode. */
  Table in(Mode mode) {
    return new Table(team, format, headers, buckets, purpose, mode);
  }

  /** Collective. All members pass the same arguments. */
  public static Table create(RankTeam team, Format format, long expectedEntries, String purpose) {
    double wanted = Math.ceil(expectedEntries / ENTRIES_PER_BUCKET / team.size());
    long most = Long.MAX_VALUE / 2 / format.bucketBytes();
    long buckets = Math.clamp((long) wanted, FEWEST_BUCKETS, most);
    long bytes =
        ShardLayout.HEADER_BYTES + ShardLayout.EXTENT_ALIGNMENT + buckets * format.bucketBytes();
    return new Table(team, format, team.allAllocate(bytes, purpose), buckets, purpose, Mode.SHARED);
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

  /**
   * Returns the number of entries. An insert is counted before it shows and a removal after, and
   * removals are read first, so an entry that is there throughout is never missed.
   */
  public long size() {
    long removals = sum(ShardLayout.REMOVALS);
    return sum(ShardLayout.INSERTS) - removals;
  }

  private long sum(long word) {
    long[] terms = new long[headers.length];
    RankSet ranks = new RankSet();
    for (int i = 0; i < headers.length; i++) {
      memory.atomicAsync(headers[i] + word, AtomicOp.LOAD, 0, 0, terms, i);
      ranks.add(headers[i]);
    }
    ranks.await(memory);
    return Arrays.stream(terms).sum();
  }

  /** Returns this rank's term in the sum that is the size. */
  long ownInserts() {
    return memory.load(own.header + ShardLayout.INSERTS)
        - memory.load(own.header + ShardLayout.REMOVALS);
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
