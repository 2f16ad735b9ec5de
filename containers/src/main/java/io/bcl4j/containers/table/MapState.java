package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Agreement;
import io.bcl4j.containers.support.Gate;
import io.bcl4j.containers.support.Lifetime;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.core.internal.Resource;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Hashes;
import java.util.ConcurrentModificationException;
import org.jspecify.annotations.Nullable;

/** What a map is apart from its types: its current table, and who may use it now. */
public final class MapState {
  private final RankTeam team;
  private final String kind;
  private final Gate gate;
  private final Lifetime lifetime;

  /** Replaced only while the gate holds everyone back. */
  private Table table;

  private volatile @Nullable Resource buffer;

  private MapState(RankTeam team, String kind, Table table) {
    this.team = team;
    this.kind = kind;
    this.table = table;
    this.gate = new Gate(team.memory());
    this.lifetime = Lifetime.begin(team, gate, kind, () -> this.table.release());
  }

  /** Collective. Makes an empty map; {@code kind} is its class's name, for messages. */
  public static MapState create(
      Team members, String kind, Codec<?> keys, Codec<?> values, long expectedEntries) {
    RankTeam team = RankTeam.of(members);
    Format format = Format.of(keys.fixedSize(), values.fixedSize());
    Agreement.same(team, "a " + kind + " from " + keys.name() + " to " + values.name());
    long entries = agreeOnEntries(team, expectedEntries);
    return new MapState(team, kind, Table.create(team, format, entries, "a " + kind));
  }

  private static long agreeOnEntries(RankTeam team, long expected) {
    long agreed =
        team.allReduce(expected, (a, b) -> a < 0 || b < 0 ? Math.min(a, b) : Math.max(a, b));
    if (agreed < 0) {
      throw new IllegalArgumentException("expectedEntries cannot be negative: " + agreed);
    }
    return agreed;
  }

  /** Returns the team. */
  public RankTeam team() {
    return team;
  }

  /** Starts an operation, which ends when the probe is closed. */
  public Probe enter() {
    return gate.enter(Probe.PASSES.free());
  }

  /** Throws if user code that an operation has called has closed the map. */
  public void checkStillOpen() {
    gate.check();
  }

  /** Returns the table, which stays the same during an operation. */
  public Table table() {
    return table;
  }

  /** Returns the number of entries. */
  public long size() {
    try (Probe _ = enter()) {
      return table.size();
    }
  }

  /** Starts a scan of the whole map, or of this rank's share. */
  public Scan scan(boolean local) {
    try (Probe _ = enter()) {
      return local
          ? new Scan(table, team.rank(), team.rank() + 1)
          : new Scan(table, 0, team.size());
    }
  }

  /** Returns a scan's next entries; none only at its end. */
  public Entries next(Scan scan) {
    try (Probe probe = enter()) {
      if (scan.table() != table) {
        throw new ConcurrentModificationException("this " + kind + " was resized during iteration");
      }
      Entries entries = scan.next(probe);
      probe.trim();
      return entries;
    }
  }

  /** Removes every entry that a scan finds. */
  public void clear() {
    try (Probe probe = enter()) {
      Scan scan = new Scan(table, 0, team.size());
      for (Entries all = scan.next(probe); all.size() > 0; all = scan.next(probe)) {
        for (int i = 0; i < all.size(); i++) {
          long hash = Hashes.hash(all.array(), all.start(i), all.keyLength(i));
          table
              .updates()
              .remove(probe, hash, all.array(), all.start(i), all.keyLength(i), When.ALWAYS);
        }
      }
      probe.trim();
    }
  }

  /** Collective. Copies each shard into a new table. A key's rank does not depend on the size. */
  public void resize(long expectedEntries) {
    gate.holdAndDrain();
    try {
      team.barrier();
      long size = team.allReduce(table.ownInserts(), Long::sum);
      long entries = Math.max(agreeOnEntries(team, expectedEntries), size);
      Table fresh = Table.create(team, table.format, entries, table.purpose);
      try {
        Agreement.together(team, "resize", () -> copyOwnShard(fresh));
      } catch (JobFailedException e) {
        throw e;
      } catch (RuntimeException e) {
        fresh.release();
        throw e;
      }
      team.barrier();
      Table old = table;
      table = fresh;
      old.release();
    } finally {
      gate.reopen();
    }
  }

  private void copyOwnShard(Table fresh) {
    OwnShard target = new OwnShard(fresh);
    Scan scan = new Scan(table, team.rank(), team.rank() + 1);
    Probe probe = new Probe();
    for (Entries all = scan.next(probe); all.size() > 0; all = scan.next(probe)) {
      for (int i = 0; i < all.size(); i++) {
        long hash = Hashes.hash(all.array(), all.start(i), all.keyLength(i));
        long value = target.find(hash, all.array(), all.start(i), all.keyLength(i));
        target.put(value, hash, all.array(), all.start(i), all.keyLength(i), all.length(i));
      }
    }
    target.publishSize();
    team.memory().flush();
  }

  /** Collective. Refuses direct use on all ranks, until {@link #takeBack}. */
  public void lend(String borrower) {
    gate.checkOutside();
    gate.refuseAndDrain(
        "this %s cannot be used directly while a %s is open on it: close that first"
            .formatted(kind, borrower));
    team.barrier();
  }

  /** Names the buffer that closing the map must close first. */
  public void lentTo(Resource borrower) {
    buffer = borrower;
  }

  /** Allows direct use again. All ranks have finished with their plain stores. */
  public void takeBack() {
    buffer = null;
    gate.reopen();
  }

  /** Collective. Closes an open buffer, and then the map. */
  public void close() {
    Resource open = buffer;
    try {
      if (open != null) {
        open.close();
      }
    } finally {
      lifetime.close();
    }
  }
}
