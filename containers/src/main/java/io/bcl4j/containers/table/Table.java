package io.bcl4j.containers.table;

import io.bcl4j.containers.support.RankSet;
import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.core.kit.Storage;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import org.jspecify.annotations.Nullable;

/** A table's shards, as one rank sees them, and the protocols that work on them. */
public final class Table implements Storage {
  /** At this load 7% of buckets overflow, and 3% of entries cost a second read. */
  private static final double ENTRIES_PER_BUCKET = 4.25;

  private static final long FEWEST_BUCKETS = 8;

  /** What an operation may assume about the others in its phase. */
  enum Mode {
    SHARED,
    READ_ONLY,
    EXCLUSIVE
  }

  final Team team;
  final ContainerMemory memory;
  final Format format;
  final Shard own;
  final MemorySegment ownSegment;
  final String purpose;

  /** Whether reads must reckon with writers. */
  final boolean guarded;

  private final long[] headers;
  private final long buckets;
  private final Chains chains;
  private final Updates updates;
  private final LongOps longs;

  private Table(Team team, Format format, long[] headers, long buckets, String purpose, Mode mode) {
    this.team = team;
    ContainerMemory exclusive = ContainerMemory.of(team).exclusive();
    this.memory = mode == Mode.EXCLUSIVE ? exclusive : ContainerMemory.of(team);
    this.ownSegment = exclusive.mapped(team.globalRank(team.rank())).orElseThrow();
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
    this.updates = new Updates(memory, format, chains, own, new Growth(memory, format, purpose));
    this.longs = new LongOps(allMapped, own, chains, updates);
  }

  /** Returns the same table, with the protocols for another mode. */
  Table in(Mode mode) {
    return new Table(team, format, headers, buckets, purpose, mode);
  }

  /** Collective. All members pass the same arguments. */
  public static Table create(Team team, Format format, long expectedEntries, String purpose) {
    double wanted = Math.ceil(expectedEntries / ENTRIES_PER_BUCKET / team.size());
    long most = Long.MAX_VALUE / 2 / format.bucketBytes();
    long buckets = Math.clamp((long) wanted, FEWEST_BUCKETS, most);
    long bytes =
        ShardLayout.HEADER_BYTES + ShardLayout.EXTENT_ALIGNMENT + buckets * format.bucketBytes();
    return new Table(
        team, format, Agreement.allocate(team, bytes, purpose), buckets, purpose, Mode.SHARED);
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

  @Override
  public String statistics(Team members) {
    LongSummaryStatistics reads = new OwnShard(this).bucketsRead();
    long slots = BucketLayout.SLOTS * (own.branchBuckets() << own.level());
    long[] sums =
        members.allReduce(new long[] {reads.getCount(), slots, reads.getSum()}, Long::sum);
    long[] most = members.allReduce(new long[] {reads.getCount(), reads.getMax()}, Math::max);
    return String.format(
        Locale.ROOT,
        "%,d entries, at most %,d on a rank; %.0f%% full; a hit reads %.2f buckets, at worst %d",
        sums[0],
        most[0],
        100.0 * sums[0] / sums[1],
        (double) sums[2] / Math.max(sums[0], 1),
        Math.max(most[1], 1));
  }

  @Override
  public void free() {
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
