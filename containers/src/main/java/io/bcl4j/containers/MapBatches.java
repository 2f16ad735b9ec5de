package io.bcl4j.containers;

import io.bcl4j.containers.support.EncodedKeyMap;
import io.bcl4j.containers.support.Equality;
import io.bcl4j.containers.table.BatchedGets;
import io.bcl4j.containers.table.BatchedPuts;
import io.bcl4j.containers.table.Entries;
import io.bcl4j.containers.table.MapAccess;
import io.bcl4j.containers.table.Probe;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Map.Entry;
import org.jspecify.annotations.Nullable;

/** Cuts a {@link DHashMap}'s bulk operations into batches of encoded keys and entries. */
record MapBatches<K, V>(MapAccess access, Codec<K> keys, Codec<V> values) {
  private static final int BATCH_BYTES = 1 << 20;

  Map<K, V> getAll(Collection<? extends K> wanted) {
    List<K> all = List.copyOf(wanted);
    List<@Nullable V> found = new ArrayList<>(Collections.<@Nullable V>nCopies(all.size(), null));
    find(all, found::set);
    Equality equality = Equality.of(keys);
    Map<K, V> entries =
        all.stream().allMatch(equality::standsForItself)
            ? new LinkedHashMap<>()
            : new EncodedKeyMap<>(equality);
    for (int i = 0; i < all.size(); i++) {
      V value = found.get(i);
      if (value != null) {
        entries.put(all.get(i), value);
      }
    }
    return entries;
  }

  List<V> getAll(List<? extends K> wanted, V defaultValue) {
    List<V> found = new ArrayList<>(Collections.nCopies(wanted.size(), defaultValue));
    find(wanted, found::set);
    return found;
  }

  private interface Hits<V> {
    void found(int index, V value);
  }

  private void find(List<? extends K> wanted, Hits<V> hits) {
    try (Probe probe = access.enter(MapAccess.READ)) {
      BatchedGets gets = probe.batchedGets();
      Iterator<? extends K> rest = wanted.iterator();
      for (int done = 0; rest.hasNext(); ) {
        int first = done;
        Entries batch = gets.start();
        while (rest.hasNext()
            && batch.size() < BatchedGets.CAPACITY
            && batch.writer().size() < BATCH_BYTES) {
          batch.writer().write(keys, rest.next());
          batch.endEntry(batch.writer().size() - batch.start(batch.size()));
        }
        done += batch.size();
        gets.run(
            access.table(),
            probe,
            (i, bytes, at, length) ->
                hits.found(first + i, probe.in.reset(bytes, at, length).read(values)));
      }
    }
  }

  void putAll(Map<? extends K, ? extends V> entries) {
    try (Probe probe = access.enter(MapAccess.WRITE)) {
      BatchedPuts puts = probe.batchedPuts();
      Iterator<? extends Entry<? extends K, ? extends V>> rest = entries.entrySet().iterator();
      while (rest.hasNext()) {
        Entries batch = puts.start();
        ByteWriter out = batch.writer();
        while (rest.hasNext() && batch.size() < BatchedPuts.CAPACITY && out.size() < BATCH_BYTES) {
          Entry<? extends K, ? extends V> entry = rest.next();
          out.write(keys, entry.getKey());
          int keyLength = out.size() - batch.start(batch.size());
          out.write(values, entry.getValue());
          batch.endEntry(keyLength);
        }
        puts.run(access.table(), probe);
      }
    }
  }
}
