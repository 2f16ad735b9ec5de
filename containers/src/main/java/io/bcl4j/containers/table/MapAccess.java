package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Action;
import io.bcl4j.containers.support.Gate;
import io.bcl4j.containers.support.Terms;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Hashes;
import java.util.ConcurrentModificationException;

/** The way into a map under one promise, or under none. */
public final class MapAccess {
  private final MapState state;
  private final Gate gate;
  private final Terms terms;

  /** Replaced only while the gate holds everyone back. */
  private Table table;

  MapAccess(MapState state, Gate gate, Terms terms, Table table) {
    this.state = state;
    this.gate = gate;
    this.terms = terms;
    this.table = table;
  }

  /** Returns what all views of the map share. */
  public MapState state() {
    return state;
  }

  /** Starts an operation, which ends when the probe is closed. */
  public Probe enter(Action action) {
    terms.allow(action);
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

  void replaceTable(Table fresh) {
    table = fresh;
  }

  /** Returns the number of entries. */
  public long size() {
    try (Probe _ = enter(Action.SURVEY)) {
      return table.size();
    }
  }

  /** Starts a scan of the whole map, or of this rank's share. */
  public Scan scan(boolean local) {
    RankTeam team = state.team();
    try (Probe _ = enter(local ? Action.READ : Action.SURVEY)) {
      return local
          ? new Scan(table, team.rank(), team.rank() + 1)
          : new Scan(table, 0, team.size());
    }
  }

  /** Returns a scan's next entries; none only at its end. */
  public Entries next(Scan scan) {
    try (Probe probe = enter(Action.READ)) {
      if (scan.table() != table) {
        throw new ConcurrentModificationException("the map was resized during iteration");
      }
      Entries entries = scan.next(probe);
      probe.trim();
      return entries;
    }
  }

  /** Removes every entry that a scan finds. */
  public void clear() {
    try (Probe probe = enter(Action.WRITE)) {
      Scan scan = scan(false);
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
}
