package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * Seeded random operations against a HashMap. Each rank has keys of its own, but they share
 * buckets, and the map starts empty and grows under all of them at once.
 */
class MapModelTest {
  record Odd(int number, byte low) {}

  record Wide(long a, long b, long c, long d, long e, long f, long g, long h, long i) {
    static Wide of(int n) {
      return new Wide(n, 1, 2, 3, 4, 5, 6, 7, -n);
    }
  }

  @RankTest
  void longs(Bcl bcl) {
    check(bcl, Codecs.LONG, n -> (long) n - 2, Codecs.LONG, n -> (long) n << 33);
  }

  @RankTest
  void oddSizes(Bcl bcl) {
    check(bcl, Codecs.of(Odd.class), n -> new Odd(n, (byte) n), Codecs.BOOLEAN, n -> n % 2 == 0);
  }

  @RankTest
  void wideButInline(Bcl bcl) {
    check(bcl, Codecs.INT, n -> n, Codecs.of(Wide.class), Wide::of);
  }

  @RankTest
  void tooWideToBeInline(Bcl bcl) {
    check(bcl, Codecs.of(Wide.class), Wide::of, Codecs.of(Wide.class), Wide::of);
  }

  @RankTest
  void stringsOfAllLengths(Bcl bcl) {
    check(
        bcl, Codecs.STRING, n -> "k" + n, Codecs.STRING, n -> "v".repeat(n % 50 == 0 ? 17 * n : n));
  }

  private static <K, V> void check(
      Bcl bcl, Codec<K> keyCodec, IntFunction<K> keys, Codec<V> valueCodec, IntFunction<V> values) {
    long before = Tests.bytesInUse(bcl);
    int steps = Tests.scaled(bcl, 20_000);
    DHashMap<K, V> map = DHashMap.create(bcl, keyCodec, valueCodec, 0);
    Map<K, V> model = new HashMap<>();
    SplittableRandom random = new SplittableRandom(bcl.rank());
    IntFunction<K> anyKey = _ -> keys.apply(random.nextInt(steps / 2) * bcl.size() + bcl.rank());
    for (int step = 0; step < steps; step++) {
      K key = anyKey.apply(0);
      V value = values.apply(random.nextInt(1200));
      V guess = random.nextBoolean() ? model.getOrDefault(key, value) : value;
      switch (random.nextInt(step % 40 == 0 ? 11 : 9)) {
        case 0, 1 -> assertThat(map.put(key, value)).isEqualTo(model.put(key, value));
        case 2 -> assertThat(map.get(key)).isEqualTo(model.get(key));
        case 3 -> assertThat(map.remove(key)).isEqualTo(model.remove(key));
        case 4 -> assertThat(map.putIfAbsent(key, value)).isEqualTo(model.putIfAbsent(key, value));
        case 5 -> assertThat(map.replace(key, value)).isEqualTo(model.replace(key, value));
        case 6 -> assertThat(map.remove(key, guess)).isEqualTo(model.remove(key, guess));
        case 7 ->
            assertThat(map.replace(key, guess, value)).isEqualTo(model.replace(key, guess, value));
        case 8 ->
            assertThat(map.merge(key, value, (_, _) -> null))
                .isEqualTo(model.merge(key, value, (_, _) -> null));
        case 9 -> {
          Map<K, V> some = new HashMap<>();
          for (int i = random.nextInt(200); i > 0; i--) {
            some.put(anyKey.apply(0), values.apply(random.nextInt(1200)));
          }
          map.putAll(some);
          model.putAll(some);
        }
        default -> {
          List<K> some = new ArrayList<>();
          for (int i = random.nextInt(200); i > 0; i--) {
            some.add(anyKey.apply(0));
          }
          Map<K, V> expected = new HashMap<>();
          some.stream().filter(model::containsKey).forEach(k -> expected.put(k, model.get(k)));
          assertThat(new HashMap<>(map.getAll(some))).isEqualTo(expected);
          assertThat(map.getAll(some, value))
              .isEqualTo(some.stream().map(k -> model.getOrDefault(k, value)).toList());
        }
      }
    }
    long total = bcl.allReduce(model.size(), Long::sum);
    for (long expectedEntries : new long[] {-1, 0, 4 * total}) {
      if (expectedEntries >= 0) {
        map.resize(expectedEntries);
      }
      bcl.barrier();
      assertThat(map.mappingCount()).isEqualTo(total);
      Map<K, V> seen = new HashMap<>();
      map.forEach((key, value) -> assertThat(seen.put(key, value)).isNull());
      assertThat(seen.size()).isEqualTo(total);
      assertThat(seen.entrySet().containsAll(model.entrySet())).isTrue();
      assertThat(map.localEntries()).allMatch(entry -> map.rankOf(entry.getKey()) == bcl.rank());
      assertThat(bcl.allReduce(map.localEntries().count(), Long::sum)).isEqualTo(total);
    }
    map.close();
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
  }

  @RankTest
  void longMap(Bcl bcl) {
    int steps = Tests.scaled(bcl, 40_000);
    DLongMap map = DLongMap.create(bcl, 0);
    Map<Long, Long> model = new HashMap<>();
    SplittableRandom random = new SplittableRandom(bcl.rank());
    for (int step = 0; step < steps; step++) {
      long key = random.nextLong(-steps / 4, steps / 4) * bcl.size() + bcl.rank();
      long value = random.nextLong(3) - 1;
      switch (random.nextInt(step % 50 == 0 ? 9 : 7)) {
        case 0 -> {
          map.put(key, value);
          model.put(key, value);
        }
        case 1 -> assertThat(map.addTo(key, value)).isEqualTo(model.merge(key, value, Long::sum));
        case 2 -> assertThat(map.getOrDefault(key, 9)).isEqualTo(model.getOrDefault(key, 9L));
        case 3 -> assertThat(map.remove(key)).isEqualTo(model.remove(key) != null);
        case 4 -> assertThat(map.containsKey(key)).isEqualTo(model.containsKey(key));
        case 5 ->
            assertThat(map.putIfAbsent(key, value))
                .isEqualTo(model.putIfAbsent(key, value) == null);
        case 6 -> assertThat(map.replace(key, 0, value)).isEqualTo(model.replace(key, 0L, value));
        default -> {
          long[] keys = random.longs(300, 0, 200).map(k -> key + k * bcl.size()).toArray();
          long[] found = map.getAll(keys, 9);
          for (int i = 0; i < keys.length; i++) {
            assertThat(found[i]).isEqualTo(model.getOrDefault(keys[i], 9L));
          }
          long[] fresh = random.longs(keys.length).toArray();
          map.putAll(keys, fresh);
          for (int i = 0; i < keys.length; i++) {
            model.put(keys[i], fresh[i]);
          }
        }
      }
    }
    bcl.barrier();
    Map<Long, Long> seen = new HashMap<>();
    map.forEach((key, value) -> assertThat(seen.put(key, value)).isNull());
    assertThat(map.size()).isEqualTo(seen.size()).isEqualTo(bcl.allReduce(model.size(), Long::sum));
    seen.keySet().removeIf(key -> Math.floorMod(key, bcl.size()) != bcl.rank());
    assertThat(seen.equals(model)).isTrue();
  }
}
