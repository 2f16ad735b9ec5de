package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Action;
import io.bcl4j.containers.support.Agreement;
import io.bcl4j.containers.support.Gate;
import io.bcl4j.containers.support.Lifetime;
import io.bcl4j.containers.support.Terms;
import io.bcl4j.containers.table.Table.Mode;
import io.bcl4j.core.Team;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.core.internal.Resource;
import io.bcl4j.core.internal.Stats;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Hashes;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a map is apart from its types: its current table, and who may use it now. */
public final class MapState {
  private final RankTeam team;
  private final String kind;
  private final Gate gate;
  private final Lifetime lifetime;
  private final Terms terms;
  private final MapAccess shared;
  private final Map<Mode, MapAccess> views = new EnumMap<>(Mode.class);

  /** Replaced only while the gate holds everyone back. */
  private Table table;

  private volatile @Nullable Resource buffer;

  private MapState(RankTeam team, String kind, Table table) {
    this.team = team;
    this.kind = kind;
    this.table = table;
    this.gate = new Gate(team.memory());
    this.terms = Terms.open(team, kind);
    this.shared = new MapAccess(this, gate, terms, table);
    this.lifetime = Lifetime.begin(team, gate, kind, this::release);
  }

  private void release() {
    Stats stats = team.self().stats();
    if (stats != null) {
      stats.note(new OwnShard(table).survey(terms.container()));
    }
    table.release();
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

  /** Returns the access with no promise. */
  public MapAccess shared() {
    return shared;
  }

  /** Returns the access for a phase in which nobody writes. */
  public synchronized MapAccess readOnly() {
    return views.computeIfAbsent(
        Mode.READ_ONLY, mode -> view(terms.promising("FIND", Action.WRITE), mode));
  }

  /** Returns the access for a phase in which each rank keeps to its own shard. */
  public synchronized MapAccess exclusive() {
    return views.computeIfAbsent(Mode.EXCLUSIVE, mode -> view(terms.local(), mode));
  }

  private MapAccess view(Terms promised, Mode mode) {
    return new MapAccess(this, gate, promised, table.in(mode));
  }

  private synchronized void replaceTable(Table fresh) {
    table = fresh;
    shared.replaceTable(fresh);
    views.forEach((mode, view) -> view.replaceTable(fresh.in(mode)));
  }

  Lifetime lifetime() {
    return lifetime;
  }

  Table table() {
    return table;
  }

  /** Collective. Copies each shard into a new table. A key's rank does not depend on the size. */
  public void resize(long expectedEntries) {
    lifetime.exclusively(
        "resize",
        () -> {
          team.barrier();
          long size = team.allReduce(table.ownInserts(), Long::sum);
          long entries = Math.max(agreeOnEntries(team, expectedEntries), size);
          Table fresh = Table.create(team, table.format, entries, table.purpose);
          Agreement.undoingOnRefusal(
              team,
              () -> Agreement.together(team, "resize", () -> copyOwnShard(fresh)),
              fresh::release);
          Table old = table;
          replaceTable(fresh);
          old.release();
        });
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
    lifetime.agree("a " + borrower);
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
