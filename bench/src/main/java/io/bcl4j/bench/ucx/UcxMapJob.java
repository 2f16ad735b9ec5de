package io.bcl4j.bench.ucx;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Single calls beside batched ones, and an array's batches beside a map's, with both ranks at work.
 * Half of the keys and indices are remote.
 */
public final class UcxMapJob {
  static final String GET = "DLongMap get";
  static final String GET_ALL = "DLongMap getAll";
  static final String ARRAY_GET_ALL = "DArray getAll";
  static final String ADD = "DLongMap addTo";
  static final String BUFFERED_ADD = "DLongMap buffered addTo";

  private static final int ENTRIES = 25_000;

  /** Batched calls go over the keys this often, to last long enough. */
  private static final int PASSES = 40;

  private static final int WARM_UPS = 2;
  private static final long SUM = (long) ENTRIES * (ENTRIES - 1) / 2;

  private final Bcl bcl;
  private final DLongMap map;
  private final boolean warmUp;
  private final long[] own;
  private final long[] other;

  private UcxMapJob(Bcl bcl, DLongMap map, boolean warmUp) {
    this.bcl = bcl;
    this.map = map;
    this.warmUp = warmUp;
    this.own = keys(bcl.rank());
    this.other = keys((bcl.rank() + 1) % bcl.size());
  }

  private static long[] keys(int rank) {
    return LongStream.range(0, ENTRIES).map(i -> Keys.of(rank, i)).toArray();
  }

  /** Takes the number of rounds. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      for (int round = -WARM_UPS; round < Integer.parseInt(args[0]); round++) {
        try (DLongMap map = DLongMap.create(bcl, (long) ENTRIES * bcl.size())) {
          new UcxMapJob(bcl, map, round < 0).run();
        }
      }
    }
  }

  private void run() {
    time("DLongMap put", 1, () -> IntStream.range(0, ENTRIES).forEach(i -> map.put(own[i], i)));
    time(GET, 1, () -> check(sum(i -> map.getOrDefault(other[i], 0)), SUM));
    time(GET_ALL, PASSES, () -> IntStream.range(0, PASSES).forEach(_ -> check(sumOfAll(), SUM)));
    timeArray();
    time(ADD, 1, () -> LongStream.of(other).forEach(key -> map.addTo(key, 1)));
    try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
      time(BUFFERED_ADD, PASSES, () -> add(buffer));
    }
    check(sumOfAll(), SUM + (1L + PASSES) * ENTRIES);
  }

  /** The array has as many elements as the map, and is visited in a random order too. */
  private void timeArray() {
    List<Long> order =
        LongStream.range(0, (long) ENTRIES * bcl.size())
            .boxed()
            .collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(order, new Random(1));
    long[] indices =
        order.stream().skip((long) ENTRIES * bcl.rank()).limit(ENTRIES).mapToLong(i -> i).toArray();
    MemorySegment values = MemorySegment.ofArray(LongStream.range(0, ENTRIES).toArray());
    try (DArray<Long> array = DArray.create(bcl, Codecs.LONG, order.size())) {
      time(
          "DArray setAll",
          PASSES,
          () -> IntStream.range(0, PASSES).forEach(_ -> array.setAll(indices, values)));
      time(
          ARRAY_GET_ALL,
          PASSES,
          () -> IntStream.range(0, PASSES).forEach(_ -> check(sumOf(array.getAll(indices)), SUM)));
    }
  }

  private static long sumOf(List<Long> values) {
    return values.stream().mapToLong(Long::longValue).sum();
  }

  private void add(LongMapBuffer buffer) {
    for (int pass = 0; pass < PASSES; pass++) {
      for (long key : other) {
        buffer.addTo(key, 1);
      }
    }
    buffer.flush();
  }

  private long sumOfAll() {
    return LongStream.of(map.getAll(other, 0)).sum();
  }

  private static long sum(IntToLongFunction value) {
    return IntStream.range(0, ENTRIES).mapToLong(value).sum();
  }

  private static void check(long found, long expected) {
    Samples.check(found == expected, "the sum of the values");
  }

  private void time(String name, int passes, Runnable work) {
    Samples.time(bcl, warmUp, name, (long) passes * ENTRIES, work);
  }
}
