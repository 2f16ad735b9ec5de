package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.Cost;
import io.bcl4j.testkit.CountingBackend;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** The costs that the manual states, for keys on another rank. */
class MapCostTest {
  private final CountingBackend counting = new CountingBackend();

  @Test
  void singleOperations() {
    Bcl.run(
        2,
        counting,
        bcl -> {
          DHashMap<Integer, Double> map = DHashMap.create(bcl, Codecs.INT, Codecs.DOUBLE, 1000);
          int key =
              IntStream.range(0, 99)
                  .filter(k -> map.rankOf(k) != bcl.rank())
                  .findFirst()
                  .orElseThrow();
          assertThat(counting.measure(bcl, () -> map.get(key)).roundTrips()).isEqualTo(1);
          assertThat(counting.measure(bcl, () -> map.put(key, 1.0)).roundTrips()).isEqualTo(2);
          assertThat(counting.measure(bcl, () -> map.put(key, 2.0)).roundTrips()).isEqualTo(2);
          Cost get = counting.measure(bcl, () -> map.get(key));
          assertThat(get.roundTrips()).isEqualTo(1);
          assertThat(get.writes() + get.atomicWrites()).isZero();
          assertThat(counting.measure(bcl, () -> map.merge(key, 1.0, Double::sum)).roundTrips())
              .isEqualTo(3);
          assertThat(counting.measure(bcl, () -> map.remove(key)).roundTrips()).isEqualTo(2);
          assertThat(counting.measure(bcl, map::mappingCount).roundTrips()).isEqualTo(2);
        });
  }

  @Test
  void outOfLineEntries() {
    Bcl.run(
        2,
        counting,
        bcl -> {
          DHashMap<Integer, String> map = DHashMap.create(bcl, Codecs.INT, Codecs.STRING, 1000);
          int[] keys = IntStream.range(0, 99).filter(k -> map.rankOf(k) != bcl.rank()).toArray();
          map.put(keys[0], "first"); // It takes a page from the heap.
          assertThat(counting.measure(bcl, () -> map.put(keys[1], "new")).roundTrips())
              .isEqualTo(5);
          assertThat(counting.measure(bcl, () -> map.put(keys[1], "old")).roundTrips())
              .isEqualTo(8);
          assertThat(counting.measure(bcl, () -> map.get(keys[1])).roundTrips()).isEqualTo(2);
          assertThat(counting.measure(bcl, () -> map.get(keys[2])).roundTrips()).isEqualTo(1);
        });
  }

  @Test
  void batchesShareTheirTrips() {
    Bcl.run(
        4,
        counting,
        bcl -> {
          DLongMap map = DLongMap.create(bcl, 1_000_000);
          long[] keys = LongStream.range(0, 50).toArray();
          if (bcl.rank() == 0) {
            assertThat(counting.measure(bcl, () -> map.putAll(keys, keys)).roundTrips())
                .isEqualTo(2);
            assertThat(counting.measure(bcl, () -> map.getAll(keys, 0)).roundTrips()).isEqualTo(1);
            assertThat(counting.measure(bcl, () -> map.addTo(remote(map, 0), 1)).roundTrips())
                .isEqualTo(2);
          }
        });
  }

  @Test
  void aBufferTakesTwoTripsABatchAndSendsAHotKeyOnce() {
    Bcl.run(
        2,
        counting,
        bcl -> {
          DLongMap map = DLongMap.create(bcl, 100_000);
          long hot = remote(map, bcl.rank());
          try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
            Cost cost =
                counting.measure(
                    bcl, () -> LongStream.range(0, 100_000).forEach(k -> buffer.put(k, 0)));
            assertThat(cost.writes()).isBetween(5L, 7L);
            assertThat(cost.roundTrips()).isEqualTo(2 * cost.writes());
            buffer.flush();
            Cost repeated =
                counting.measure(
                    bcl, () -> LongStream.range(0, 100_000).forEach(_ -> buffer.addTo(hot, 1)));
            assertThat(repeated.operations()).isZero();
          }
          assertThat(map.getOrDefault(hot, 0)).isEqualTo(100_000);
        });
  }

  private static long remote(DLongMap map, int rank) {
    return LongStream.range(0, 99).filter(k -> map.rankOf(k) != rank).findFirst().orElseThrow();
  }
}
