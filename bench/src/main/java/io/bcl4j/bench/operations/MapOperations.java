package io.bcl4j.bench.operations;

import static io.bcl4j.bench.operations.Operation.expect;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.containers.Promise;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Each rank goes round keys of its own in a full map. They are spread over all ranks, except under
 * LOCAL. Every value is 1 and stays so, which lets each call check its result.
 */
final class MapOperations {
  private static final int KEYS = 1 << 17;
  private static final int BATCH = 1024;

  private MapOperations() {}

  static void forEach(Bcl bcl, Consumer<Operation> measure) {
    try (DLongMap map = DLongMap.create(bcl, 2L * KEYS * bcl.size())) {
      longs(bcl, map, measure);
    }
    try (DHashMap<String, Long> map =
        DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, 2L * KEYS * bcl.size())) {
      strings(bcl, map, measure);
    }
  }

  private static LongStream keys(Bcl bcl) {
    return LongStream.iterate(0, i -> i + 1).map(i -> Keys.of(bcl.rank(), i));
  }

  private static int index(long number) {
    return (int) (number % KEYS);
  }

  private static void longs(Bcl bcl, DLongMap map, Consumer<Operation> measure) {
    long[] any = keys(bcl).limit(KEYS).toArray();
    long[] own = keys(bcl).filter(key -> map.rankOf(key) == bcl.rank()).limit(KEYS).toArray();
    try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
      LongStream.concat(Arrays.stream(any), Arrays.stream(own)).forEach(key -> buffer.put(key, 1));
      measure.accept(
          Operation.of(
                  "DLongMap addTo, buffered",
                  n -> {
                    buffer.addTo(any[index(n)], 0);
                    return n;
                  })
              .between(() -> {}, buffer::flush));
    }
    reads("", map, any, measure);
    reads(", FIND", map.promising(Promise.FIND), any, measure);
    reads(", LOCAL", map.promising(Promise.LOCAL), own, measure);
    writes("", map, any, measure);
    writes(", LOCAL", map.promising(Promise.LOCAL), own, measure);
  }

  private static long[][] batches(long[] keys) {
    return IntStream.range(0, KEYS / BATCH)
        .mapToObj(i -> Arrays.copyOfRange(keys, i * BATCH, (i + 1) * BATCH))
        .toArray(long[][]::new);
  }

  private static void reads(
      String promise, DLongMap map, long[] keys, Consumer<Operation> measure) {
    long[][] batches = batches(keys);
    measure.accept(
        Operation.of(
            "DLongMap get" + promise, n -> expect(1, map.getOrDefault(keys[index(n)], 0))));
    measure.accept(
        Operation.of(
            "DLongMap getAll of 1,024" + promise,
            n -> expect(1, map.getAll(batches[index(n * BATCH) / BATCH], 0)[(int) (n % BATCH)])));
  }

  private static void writes(
      String promise, DLongMap map, long[] keys, Consumer<Operation> measure) {
    long[][] batches = batches(keys);
    long[] ones = LongStream.generate(() -> 1).limit(BATCH).toArray();
    measure.accept(
        Operation.of(
            "DLongMap put" + promise,
            n -> {
              map.put(keys[index(n)], 1);
              return n;
            }));
    measure.accept(
        Operation.of(
            "DLongMap putAll of 1,024" + promise,
            n -> {
              map.putAll(batches[index(n * BATCH) / BATCH], ones);
              return n;
            }));
    measure.accept(
        Operation.of(
            "DLongMap remove and insert" + promise,
            n -> expect(1, map.remove(keys[index(n)]) ? map.addTo(keys[index(n)], 1) : 0)));
    measure.accept(
        Operation.of("DLongMap addTo" + promise, n -> expect(1, map.addTo(keys[index(n)], 0))));
  }

  private static void strings(Bcl bcl, DHashMap<String, Long> map, Consumer<Operation> measure) {
    String[] any =
        keys(bcl).mapToObj(HexFormat.of()::toHexDigits).limit(KEYS).toArray(String[]::new);
    String[] own =
        keys(bcl)
            .mapToObj(HexFormat.of()::toHexDigits)
            .filter(key -> map.rankOf(key) == bcl.rank())
            .limit(KEYS)
            .toArray(String[]::new);
    try (HashMapBuffer<String, Long> buffer = HashMapBuffer.open(map, Math::max)) {
      Arrays.stream(any).forEach(key -> buffer.put(key, 1L));
      Arrays.stream(own).forEach(key -> buffer.put(key, 1L));
      measure.accept(
          Operation.of(
                  "String map merge, buffered",
                  n -> {
                    buffer.merge(any[index(n)], 1L);
                    return n;
                  })
              .between(() -> {}, buffer::flush));
    }
    read("", map, any, measure);
    read(", FIND", map.promising(Promise.FIND), any, measure);
    read(", LOCAL", map.promising(Promise.LOCAL), own, measure);
    writes("", map, any, measure);
    writes(", LOCAL", map.promising(Promise.LOCAL), own, measure);
  }

  private static void read(
      String promise, DHashMap<String, Long> map, String[] keys, Consumer<Operation> measure) {
    measure.accept(Operation.of("String map get" + promise, n -> one(map.get(keys[index(n)]))));
  }

  private static void writes(
      String promise, DHashMap<String, Long> map, String[] keys, Consumer<Operation> measure) {
    measure.accept(Operation.of("String map put" + promise, n -> one(map.put(keys[index(n)], 1L))));
    measure.accept(
        Operation.of(
            "String map merge" + promise, n -> one(map.merge(keys[index(n)], 1L, Math::max))));
  }

  private static long one(@Nullable Long value) {
    return expect(1, Objects.requireNonNullElse(value, 0L));
  }
}
