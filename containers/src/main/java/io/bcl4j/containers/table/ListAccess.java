package io.bcl4j.containers.table;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Action;
import io.bcl4j.core.kit.Container;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Hashes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A multimap under one promise or under none: it encodes keys and values, and decodes lists.
 *
 * @param <K> the key type
 * @param <V> the value type
 */
public record ListAccess<K, V>(Container<Lists> container, EntryCodec<K, V> codec) {
  private static final String KIND = "DMultimap";

  /** Collective. Makes an empty one. */
  public static <K, V> ListAccess<K, V> create(
      Team team, EntryCodec<K, V> codec, long expectedKeys) {
    String arguments = "from " + codec.keys().name() + " to " + codec.values().name();
    return new ListAccess<>(
        Container.create(
            team,
            KIND,
            arguments,
            () -> Lists.create(team, codec.keys(), expectedKeys, "a " + KIND)),
        codec);
  }

  /** Returns the access for a phase in which nobody writes. */
  public ListAccess<K, V> readOnly() {
    return new ListAccess<>(container.promising("FIND", Lists::readOnly, MapAccess.WRITE), codec);
  }

  /** Returns the access for a phase in which each rank keeps to its own keys. */
  public ListAccess<K, V> local() {
    return new ListAccess<>(container.local(Lists::local, MapAccess.READ_ALL), codec);
  }

  private Workspace enter(Action action) {
    return Workspace.of(container.begin(action));
  }

  /** Appends values to a key's list, at one instant. */
  public void append(K key, Iterable<? extends V> values) {
    try (Workspace work = enter(MapAccess.WRITE)) {
      int keyLength = writeKey(work.out(), key);
      ByteWriter run = new ByteWriter();
      long count = 0;
      for (V value : values) {
        codec.writeValue(run, value);
        checkLimit(run.size());
        count++;
      }
      container.checkOpen();
      if (count > 0) {
        container.storage().append(work, keyLength, run.array(), 0, run.size(), count);
      }
    }
  }

  private int writeKey(ByteWriter out, K key) {
    int length = codec.writeKey(out, key);
    Format.checkLimits(length, 0);
    return length;
  }

  static void checkLimit(int bytes) {
    if (bytes > ListLayout.LARGEST_RUN) {
      throw new IllegalArgumentException(
          "the values of one put may take 128 MB, but these take at least " + bytes + " bytes");
    }
  }

  /** Returns a copy of a key's list, and may remove the key. */
  public List<V> read(K key, boolean removes) {
    try (Workspace work = enter(removes ? MapAccess.WRITE : MapAccess.READ)) {
      return decode(container.storage().read(work, writeKey(work.out(), key), removes), work.in);
    }
  }

  private List<V> decode(Lists.Contents contents, ByteReader in) {
    List<V> values = new ArrayList<>(Math.toIntExact(contents.count()));
    for (byte[] run : contents.runs()) {
      for (in.reset(run, 0, run.length); in.remaining() > 0; ) {
        values.add(codec.readValue(in));
      }
    }
    while (values.size() < contents.count()) { // They take no bytes.
      values.add(codec.readValue(in.reset(new byte[0], 0, 0)));
    }
    return values;
  }

  /** Returns the length of a key's list. */
  public long count(K key) {
    try (Workspace work = enter(MapAccess.READ)) {
      return container.storage().count(work, writeKey(work.out(), key));
    }
  }

  /** Returns the number of all values, or of all keys. */
  public long size(boolean ofKeys) {
    try (Workspace _ = enter(MapAccess.READ_ALL)) {
      return ofKeys ? container.storage().table.size() : container.storage().size();
    }
  }

  /** Returns the member of the team that holds a key. */
  public int owner(K key) {
    ByteWriter out = new ByteWriter();
    int length = writeKey(out, key);
    return container.storage().table.owner(Hashes.hash(out.array(), 0, length));
  }

  /** Returns the keys of this rank or of all, each of which is read when the stream gets to it. */
  public Stream<K> keys(boolean local) {
    Scan scan;
    try (Workspace _ = enter(local ? MapAccess.READ : MapAccess.READ_ALL)) {
      Table table = container.storage().table;
      scan = local ? Scan.ofOwnShard(table) : new Scan(table, 0, container.team().size());
    }
    return Stream.iterate(nextKeys(scan), keys -> !keys.isEmpty(), _ -> nextKeys(scan))
        .flatMap(List::stream);
  }

  private List<K> nextKeys(Scan scan) {
    try (Workspace work = enter(MapAccess.READ)) {
      Entries all = scan.next(work);
      return IntStream.range(0, all.size())
          .mapToObj(
              i -> codec.keys().decode(work.in.reset(all.array(), all.start(i), all.keyLength(i))))
          .toList();
    }
  }
}
