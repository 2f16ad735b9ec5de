package io.bcl4j.containers.table;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Action;
import io.bcl4j.core.kit.Container;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Hashes;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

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
      Lists.Reading reading = removes ? Lists.Reading.REMOVE : Lists.Reading.COPY;
      return decode(container.storage().read(work, writeKey(work.out(), key), reading));
    }
  }

  private List<V> decode(Lists.Contents contents) {
    List<V> values = new ArrayList<>(Math.toIntExact(contents.count()));
    for (Iterator<V> rest = new ListValues<>(codec, contents.count(), contents.chunks());
        rest.hasNext(); ) {
      values.add(rest.next());
    }
    return values;
  }

  /** Returns the values that a key has now. A long list is read as the stream goes on. */
  public Stream<V> stream(K key) {
    Lists.Contents contents;
    try (Workspace work = enter(MapAccess.READ)) {
      contents = container.storage().read(work, writeKey(work.out(), key), Lists.Reading.STREAM);
    }
    Iterator<byte[]> chunks =
        new Iterator<>() {
          @Override
          public boolean hasNext() {
            return contents.chunks().hasNext();
          }

          @Override
          public byte[] next() {
            try (Workspace _ = enter(MapAccess.READ)) {
              return contents.chunks().next();
            }
          }
        };
    return StreamSupport.stream(
        Spliterators.spliterator(
            new ListValues<>(codec, contents.count(), chunks),
            contents.count(),
            Spliterator.ORDERED),
        false);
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

  /** Returns this rank's keys, which are read as the stream goes on. */
  public Stream<K> localKeys() {
    return scan(true, this::decodeKey);
  }

  /** Returns the keys of this rank or of all. Each list is read when the stream gets to it. */
  public Stream<Map.Entry<K, List<V>>> entries(boolean local) {
    return scan(local, (keys, key) -> Map.entry(decodeKey(keys, key), readEncoded(keys, key)))
        .filter(entry -> !entry.getValue().isEmpty());
  }

  private K decodeKey(Entries keys, int key) {
    return codec
        .keys()
        .decode(new ByteReader().reset(keys.array(), keys.start(key), keys.keyLength(key)));
  }

  private List<V> readEncoded(Entries keys, int key) {
    try (Workspace work = enter(MapAccess.READ)) {
      work.out().writeBytes(keys.array(), keys.start(key), keys.keyLength(key));
      return decode(container.storage().read(work, keys.keyLength(key), Lists.Reading.COPY));
    }
  }

  /** Makes an element of a stream from one of a scan's entries. */
  private interface KeyFunction<R> {
    R apply(Entries keys, int key);
  }

  private <R> Stream<R> scan(boolean local, KeyFunction<R> function) {
    Scan scan;
    try (Workspace _ = enter(local ? MapAccess.READ : MapAccess.READ_ALL)) {
      Table table = container.storage().table;
      scan = local ? Scan.ofOwnShard(table) : new Scan(table, 0, container.team().size());
    }
    Spliterator<R> results =
        new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.ORDERED) {
          private Entries keys = nextKeys(scan);
          private int next;

          @Override
          public boolean tryAdvance(Consumer<? super R> action) {
            if (next > 0 && next == keys.size()) {
              keys = nextKeys(scan);
              next = 0;
            }
            if (keys.size() == 0) {
              return false;
            }
            action.accept(function.apply(keys, next++));
            return true;
          }
        };
    return StreamSupport.stream(results, false);
  }

  private Entries nextKeys(Scan scan) {
    try (Workspace work = enter(MapAccess.READ)) {
      return scan.next(work);
    }
  }
}
