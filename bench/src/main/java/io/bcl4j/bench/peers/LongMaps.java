package io.bcl4j.bench.peers;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.containers.DLongMap;
import java.io.IOException;
import net.openhft.chronicle.core.values.LongValue;
import net.openhft.chronicle.map.ChronicleMap;
import net.openhft.chronicle.values.Values;

/** From {@code long} to {@code long}. Chronicle Map reuses value objects, and so boxes nothing. */
final class LongMaps {
  static final String OURS = "DLongMap";
  static final String THEIRS = "ChronicleMap<LongValue,LongValue>";

  private LongMaps() {}

  static void ours(Round round) {
    try (DLongMap map = DLongMap.create(round.bcl(), round.total())) {
      round.time(OURS + " put", () -> put(map, round.own(), round.entries()));
      round.timeGets(OURS + " get", () -> get(map, round.other(), round.entries()));
      round.checkSize(map.size());
    }
    round.bcl().barrier();
  }

  static void theirs(Round round) throws IOException {
    SharedChronicle.use(
        round,
        ChronicleMap.of(LongValue.class, LongValue.class),
        map -> {
          round.time(THEIRS + " put", () -> put(map, round.own(), round.entries()));
          round.timeGets(THEIRS + " get", () -> get(map, round.other(), round.entries()));
        });
  }

  private static void put(DLongMap map, int rank, int entries) {
    for (int i = 0; i < entries; i++) {
      map.put(Keys.of(rank, i), i);
    }
  }

  private static void put(ChronicleMap<LongValue, LongValue> map, int rank, int entries) {
    LongValue key = Values.newHeapInstance(LongValue.class);
    LongValue value = Values.newHeapInstance(LongValue.class);
    for (int i = 0; i < entries; i++) {
      key.setValue(Keys.of(rank, i));
      value.setValue(i);
      map.put(key, value);
    }
  }

  private static long get(DLongMap map, int rank, int entries) {
    long sum = 0;
    for (int i = 0; i < entries; i++) {
      sum += map.getOrDefault(Keys.of(rank, i), -1);
    }
    return sum;
  }

  private static long get(ChronicleMap<LongValue, LongValue> map, int rank, int entries) {
    LongValue key = Values.newHeapInstance(LongValue.class);
    LongValue value = Values.newHeapInstance(LongValue.class);
    long sum = 0;
    for (int i = 0; i < entries; i++) {
      key.setValue(Keys.of(rank, i));
      sum += map.getUsing(key, value) == null ? -1 : value.getValue();
    }
    return sum;
  }
}
