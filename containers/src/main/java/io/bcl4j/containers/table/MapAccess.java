package io.bcl4j.containers.table;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Action;
import io.bcl4j.core.kit.Container;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Hashes;
import java.util.ConcurrentModificationException;

/** A map apart from its types, under one promise or under none. */
public record MapAccess(Container<Table> container) {
  /** Reading keys. */
  public static final Action READ = Action.of("read it");

  /** Changing keys. */
  public static final Action WRITE = Action.of("changed it");

  /** Reading all shares, for the size or the entries. */
  private static final Action READ_ALL = Action.of("read all of it");

  /** Collective. Makes an empty map; {@code kind} is its class's name, for messages. */
  public static MapAccess create(
      Team team, String kind, Codec<?> keys, Codec<?> values, long expectedEntries) {
    Format format = Format.of(keys.fixedSize(), values.fixedSize());
    return new MapAccess(
        Container.create(
            team,
            kind,
            "from " + keys.name() + " to " + values.name(),
            () -> Table.create(team, format, agreeOnEntries(team, expectedEntries), "a " + kind)));
  }

  private static long agreeOnEntries(Team team, long expected) {
    long agreed =
        team.allReduce(expected, (a, b) -> a < 0 || b < 0 ? Math.min(a, b) : Math.max(a, b));
    if (agreed < 0) {
      throw new IllegalArgumentException("expectedEntries cannot be negative: " + agreed);
    }
    return agreed;
  }

  /** Returns the access for a phase in which nobody writes. */
  public MapAccess readOnly() {
    return new MapAccess(
        container.promising("FIND", table -> table.in(Table.Mode.READ_ONLY), WRITE));
  }

  /** Returns the access for a phase in which each rank keeps to its own shard. */
  public MapAccess exclusive() {
    return new MapAccess(container.local(table -> table.in(Table.Mode.EXCLUSIVE), READ_ALL));
  }

  /** Starts an operation, which ends when the probe is closed. */
  public Probe enter(Action action) {
    return Probe.of(container.begin(action));
  }

  /** Returns the table, which stays the same during an operation. */
  public Table table() {
    return container.storage();
  }

  /** Returns the number of entries. */
  public long size() {
    try (Probe _ = enter(READ_ALL)) {
      return table().size();
    }
  }

  /** Starts a scan of the whole map, or of this rank's share. */
  public Scan scan(boolean local) {
    try (Probe _ = enter(local ? READ : READ_ALL)) {
      return local ? Scan.ofOwnShard(table()) : new Scan(table(), 0, container.team().size());
    }
  }

  /** Returns a scan's next entries; none only at its end. */
  public Entries next(Scan scan) {
    try (Probe probe = enter(READ)) {
      if (!scan.table().equals(table())) {
        throw new ConcurrentModificationException("the map was resized during iteration");
      }
      return scan.next(probe);
    }
  }

  /** Removes every entry that a scan finds. */
  public void clear() {
    try (Probe probe = enter(WRITE)) {
      Scan scan = scan(false);
      for (Entries all = scan.next(probe); all.size() > 0; all = scan.next(probe)) {
        for (int i = 0; i < all.size(); i++) {
          long hash = Hashes.hash(all.array(), all.start(i), all.keyLength(i));
          table()
              .updates()
              .remove(
                  probe, hash, all.array(), all.start(i), all.keyLength(i), WriteCondition.ALWAYS);
        }
      }
    }
  }

  /** Collective. Copies each shard into a new table. A key's rank does not depend on the size. */
  public void resize(long expectedEntries) {
    Team team = container.team();
    container.rebuild(
        "resize",
        old -> {
          long size = team.allReduce(old.ownInserts(), Long::sum);
          long entries = Math.max(agreeOnEntries(team, expectedEntries), size);
          return Table.create(team, old.format, entries, old.purpose);
        },
        MapAccess::copyOwnShard);
  }

  private static void copyOwnShard(Table old, Table fresh) {
    OwnShard target = new OwnShard(fresh);
    Scan scan = Scan.ofOwnShard(old);
    Probe probe = Probe.detached();
    for (Entries all = scan.next(probe); all.size() > 0; all = scan.next(probe)) {
      for (int i = 0; i < all.size(); i++) {
        long hash = Hashes.hash(all.array(), all.start(i), all.keyLength(i));
        long value = target.find(hash, all.array(), all.start(i), all.keyLength(i));
        target.put(value, hash, all.array(), all.start(i), all.keyLength(i), all.length(i));
      }
    }
    target.publishSize();
  }
}
