package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** All ranks, and several threads of each, on the same few keys. */
class MapContentionTest {
  private static final int THREADS = 3;
  private static final int KEYS = 4;

  record Triple(long a, long b, long c) {}

  @RankTest
  void mergesAddUpExactly(Bcl bcl) {
    int rounds = Tests.scaled(bcl, 4000);
    DHashMap<String, Long> words = DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, 8);
    DHashMap<Integer, Long> numbers = DHashMap.create(bcl, Codecs.INT, Codecs.LONG, 8);
    DLongMap longs = DLongMap.create(bcl, 8);
    Tests.inThreads(
        THREADS,
        _ -> {
          for (int i = 0; i < rounds; i++) {
            words.merge("word " + i % KEYS, 1L, Long::sum);
            numbers.compute(i % KEYS, (_, old) -> old == null ? 1 : old + 1);
            longs.addTo(i % KEYS, 1);
          }
        });
    bcl.barrier();
    long each = (long) rounds / KEYS * THREADS * bcl.size();
    for (int key = 0; key < KEYS; key++) {
      assertThat(words.get("word " + key)).isEqualTo(each);
      assertThat(numbers.get(key)).isEqualTo(each);
      assertThat(longs.getOrDefault(key, 0)).isEqualTo(each);
    }
    assertThat(List.of(words.size(), numbers.size(), (int) longs.size())).containsOnly(KEYS);
  }

  @RankTest
  void inlineValuesAreNeverTorn(Bcl bcl) {
    overwrite(
        bcl,
        Codecs.of(Triple.class),
        n -> new Triple(n, -n, ~n),
        v -> v.b() == -v.a() && v.c() == ~v.a());
  }

  @RankTest
  void outOfLineValuesAreNeverTorn(Bcl bcl) {
    overwrite(
        bcl,
        Codecs.INTS,
        n -> IntStream.generate(() -> n).limit(n).toArray(),
        v -> IntStream.of(v).allMatch(x -> x == v.length));
  }

  private static <V> void overwrite(
      Bcl bcl, Codec<V> codec, IntFunction<V> value, Predicate<V> whole) {
    int rounds = Tests.scaled(bcl, 3000);
    DHashMap<Integer, V> map = DHashMap.create(bcl, Codecs.INT, codec, 0);
    List<Integer> keys = IntStream.range(0, KEYS).boxed().toList();
    keys.forEach(key -> map.put(key, value.apply(1)));
    Tests.inThreads(
        THREADS,
        thread -> {
          SplittableRandom random = new SplittableRandom(bcl.rank() * 100L + thread);
          for (int i = 0; i < rounds; i++) {
            assertThat(map.put(random.nextInt(KEYS), value.apply(random.nextInt(1300))))
                .matches(whole);
            assertThat(map.get(random.nextInt(KEYS))).matches(whole);
            if (i % 16 == 0) {
              assertThat(map.getAll(keys).values()).hasSize(KEYS).allMatch(whole);
              assertThat(List.copyOf(map.values())).hasSize(KEYS).allMatch(whole);
            }
          }
        });
  }

  @RankTest
  void exactlyOneRankWinsEachKey(Bcl bcl) {
    int keys = Tests.scaled(bcl, 10_000);
    DLongMap map = DLongMap.create(bcl, 0);
    long inserted = IntStream.range(0, keys).filter(key -> map.putIfAbsent(key, 1)).count();
    assertThat(bcl.allReduce(inserted, Long::sum)).isEqualTo(keys);
    long removed = IntStream.range(0, keys).filter(map::remove).count();
    assertThat(bcl.allReduce(removed, Long::sum)).isEqualTo(keys);
    assertThat(map.size()).isZero();
  }

  @RankTest
  void theSizeNeverMissesAKeyThatStays(Bcl bcl) {
    int rounds = Tests.scaled(bcl, 20_000);
    DLongMap map = DLongMap.create(bcl, 0);
    map.put(0, 0);
    for (int i = 0; i < rounds; i++) {
      switch (bcl.rank()) {
        case 0 -> map.put(1, 1);
        case 1 -> map.remove(1);
        default -> assertThat(map.size()).isPositive();
      }
    }
  }

  @RankTest
  void readersMissNothingWhileTheMapGrowsAndChurns(Bcl bcl) {
    int steady = 200;
    int added = Tests.scaled(bcl, 60_000);
    DLongMap map = DLongMap.create(bcl, 16);
    long[] steadyKeys = IntStream.range(0, steady).asLongStream().toArray();
    map.putAll(steadyKeys, steadyKeys);
    long done = bcl.allAllocate(Codecs.LONG, 1).getFirst().address();
    Tests.inThreads(
        2,
        thread -> {
          if (thread == 0) {
            for (long i = 1; i <= added; i++) {
              map.put(-i * bcl.size() - bcl.rank(), i);
              assertThat(i % 3 != 0 || map.remove(-(i - 1) * bcl.size() - bcl.rank())).isTrue();
            }
            bcl.memory().getAndAdd(done, 1);
            return;
          }
          do {
            for (long key : steadyKeys) {
              assertThat(map.getOrDefault(key, -1)).isEqualTo(key);
            }
            assertThat(map.getAll(steadyKeys, -1)).isEqualTo(steadyKeys);
            BitSet seen = new BitSet();
            map.forEach((key, _) -> seen.flip(key < 0 ? steady : (int) key));
            assertThat(seen.get(0, steady).cardinality()).isEqualTo(steady);
          } while (bcl.memory().load(done) < bcl.size());
        });
    assertThat(map.size()).isEqualTo(steady + (long) bcl.size() * (added - added / 3));
  }

  @RankTest
  void otherThreadsGoOnAcrossAResize(Bcl bcl) {
    int rounds = Tests.scaled(bcl, 20_000);
    DLongMap map = DLongMap.create(bcl, 0);
    Tests.inThreads(
        2,
        thread -> {
          for (int i = 0; i < (thread == 0 ? 6 : rounds); i++) {
            if (thread == 0) {
              map.resize(i % 2 * 5000L);
            } else {
              map.addTo(i % 100, 1);
            }
          }
        });
    bcl.barrier();
    map.forEach((_, sum) -> assertThat(sum).isEqualTo(rounds / 100L * bcl.size()));
    assertThat(map.size()).isEqualTo(100);
  }
}
