package io.bcl4j.containers;

import io.bcl4j.containers.support.Action;
import io.bcl4j.containers.table.BatchedGets;
import io.bcl4j.containers.table.BatchedPuts;
import io.bcl4j.containers.table.Entries;
import io.bcl4j.containers.table.MapAccess;
import io.bcl4j.containers.table.Probe;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.util.ArrayList;
import java.util.Collection;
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
    Map<K, V> found = new LinkedHashMap<>();
    try (Probe probe = access.enter(Action.READ)) {
      BatchedGets gets = probe.batchedGets();
      for (Iterator<? extends K> rest = wanted.iterator(); rest.hasNext(); ) {
        Entries batch = gets.start();
        List<K> batchKeys = new ArrayList<>();
        List<@Nullable V> batchValues = new ArrayList<>();
        while (rest.hasNext() && batch.size() < BatchedGets.CAPACITY) {
          batchKeys.add(rest.next());
          batchValues.add(null);
          batch.writer().write(keys, batchKeys.getLast());
          batch.endEntry(batch.writer().size() - batch.start(batch.size()));
        }
        gets.run(
            access.table(),
            probe,
            (i, bytes, at, length) ->
                batchValues.set(i, probe.in.reset(bytes, at, length).read(values)));
        for (int i = 0; i < batchKeys.size(); i++) {
          V value = batchValues.get(i);
          if (value != null) {
            found.put(batchKeys.get(i), value);
          }
        }
      }
      probe.trim();
    }
    return found;
  }

  void putAll(Map<? extends K, ? extends V> entries) {
    try (Probe probe = access.enter(Action.WRITE)) {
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
      probe.trim();
    }
  }
}
