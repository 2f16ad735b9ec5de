package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.internal.RankMemory;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;

/** The ranks of {@link MapBenchmark}. Each round fills new maps, and reads another rank's keys. */
public final class MapJob {
  static final String BYTES = "B for each entry";

  private static final int WARM_UPS = 2;
  private static final int BATCH = 1024;

  private final Bcl bcl;
  private final int entries;
  private final int own;
  private final int other;
  private boolean warmUp = true;

  private MapJob(Bcl bcl, int entries) {
    this.bcl = bcl;
    this.entries = entries;
    this.own = bcl.rank();
    this.other = (own + 1) % bcl.size();
  }

  /** Takes the entries for each rank, and the number of rounds. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      new MapJob(bcl, Integer.parseInt(args[0])).run(Integer.parseInt(args[1]));
    }
  }

  private void run(int rounds) {
    long mapBytes = longMap();
    Floors floors =
        new Floors(bcl.memory().allocate(own, Codecs.BYTE, mapBytes).localSegment(mapBytes));
    for (int round = -WARM_UPS; round < rounds; round++) {
      warmUp = round < 0;
      time("one cache miss", () -> floors.dependentReads(entries));
      time("independent CAS", () -> floors.independentCases(entries));
      longMap();
      boxedMap();
    }
  }

  /** Returns the bytes that the full map takes on all ranks. */
  private long longMap() {
    bcl.barrier();
    RankMemory memory = RankTeam.of(bcl).memory();
    long before = memory.bytesInUse(own);
    long total = (long) entries * bcl.size();
    try (DLongMap map = DLongMap.create(bcl, total)) {
      time("DLongMap put", () -> put(map));
      long bytes = bcl.allReduce(memory.bytesInUse(own) - before, Long::sum);
      if (own == 0 && !warmUp) {
        Samples.print("DLongMap", BYTES, (double) bytes / total);
      }
      time("DLongMap get", () -> checkSum(get(map, other)));
      time("DLongMap get, absent", () -> Samples.check(get(map, bcl.size()) == 0, "absent keys"));
      time("DLongMap getAll", () -> checkSum(getAll(map)));
      try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
        time("DLongMap buffered addTo", () -> add(buffer));
      }
      Samples.check(map.size() == total && get(map, own) == sum() + entries, "the buffered sums");
      return bytes;
    }
  }

  private void put(DLongMap map) {
    for (int i = 0; i < entries; i++) {
      map.put(Keys.of(own, i), i);
    }
  }

  private long get(DLongMap map, int rank) {
    long sum = 0;
    for (int i = 0; i < entries; i++) {
      sum += map.getOrDefault(Keys.of(rank, i), 0);
    }
    return sum;
  }

  private long getAll(DLongMap map) {
    long sum = 0;
    long[] keys = new long[BATCH];
    for (int first = 0; first < entries; first += BATCH) {
      for (int i = 0; i < BATCH; i++) {
        keys[i] = Keys.of(other, first + i);
      }
      for (long value : map.getAll(keys, 0)) {
        sum += value;
      }
    }
    return sum;
  }

  private void add(LongMapBuffer buffer) {
    for (int i = 0; i < entries; i++) {
      buffer.addTo(Keys.of(other, i), 1);
    }
    buffer.flush();
  }

  private void boxedMap() {
    try (DHashMap<Long, Long> map =
        DHashMap.create(bcl, Codecs.LONG, Codecs.LONG, (long) entries * bcl.size())) {
      time("DHashMap<Long,Long> put", () -> put(map));
      time("DHashMap<Long,Long> get", () -> checkSum(get(map)));
    }
  }

  private void put(DHashMap<Long, Long> map) {
    for (int i = 0; i < entries; i++) {
      map.put(Keys.of(own, i), (long) i);
    }
  }

  private long get(DHashMap<Long, Long> map) {
    long sum = 0;
    for (int i = 0; i < entries; i++) {
      Long value = map.get(Keys.of(other, i));
      sum += value == null ? 0 : value;
    }
    return sum;
  }

  private long sum() {
    return (long) entries * (entries - 1) / 2;
  }

  private void checkSum(long found) {
    Samples.check(found == sum(), "the sum of the values");
  }

  private void time(String name, Runnable work) {
    Samples.time(bcl, warmUp, name, entries, work);
  }
}
