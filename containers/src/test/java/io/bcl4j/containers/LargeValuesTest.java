package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.spi.Service;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.Cost;
import io.bcl4j.testkit.CountingBackend;
import io.bcl4j.testkit.RankTest;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Values that are stored out of line, as they grow, shrink and are read in bulk. */
class LargeValuesTest {
  private static byte[] filled(int length, int value) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) value);
    return bytes;
  }

  @Test
  void valuesThatGrowStepByStepTakeAtMostTwiceTheirSize() {
    Bcl.run(
        2,
        bcl -> {
          DHashMap<Integer, byte[]> map = DHashMap.create(bcl, Codecs.INT, Codecs.BYTES, 2000);
          DArray<byte[]> array = DArray.create(bcl, Codecs.BYTES, 2000, Distribution.hosted(0));
          long before = Tests.bytesInUse(bcl);
          for (int length = 32; length <= 6400; length += 32) {
            for (int key = bcl.rank(); key < 2000; key += 2) {
              map.merge(key, new byte[32], (a, b) -> Arrays.copyOf(a, a.length + b.length));
              array.set(key, new byte[length]);
            }
            if (length % 640 == 0) {
              assertThat(Tests.bytesInUse(bcl) - before)
                  .as("at " + length)
                  .isLessThan(2L * 4000 * length);
            }
          }
        });
  }

  @RankTest
  void valuesAroundTheSizeOfAMessageComeAndGoWhole(Bcl bcl) {
    DHashMap<Integer, byte[]> map = DHashMap.create(bcl, Codecs.INT, Codecs.BYTES, 0);
    int[] lengths = {
      0,
      26,
      27,
      254,
      255,
      4093,
      32 << 10,
      Service.LARGEST_MESSAGE - 30,
      Service.LARGEST_MESSAGE,
      3 << 20
    };
    Map<Integer, byte[]> own = new LinkedHashMap<>();
    for (int i = 0; i < lengths.length; i++) {
      own.put(100 * bcl.rank() + i, filled(lengths[i], i));
    }
    map.putAll(own);
    Map<Integer, byte[]> found = map.getAll(own.keySet());
    own.forEach(
        (key, value) -> {
          assertThat(Arrays.equals(found.get(key), value)).isTrue();
          assertThat(Arrays.equals(map.put(key, filled(value.length + 1, 7)), value)).isTrue();
          assertThat(map.replace(key, filled(value.length + 1, 8), value)).isFalse();
          assertThat(map.replace(key, filled(value.length + 1, 7), value)).isTrue();
          assertThat(Arrays.equals(map.remove(key), value)).isTrue();
        });
    bcl.barrier();
    assertThat(map).isEmpty();
  }

  @Test
  void aScanFetchesALargeValueAboutOnce() {
    CountingBackend counting = new CountingBackend();
    Bcl.run(
        2,
        counting,
        bcl -> {
          DHashMap<Integer, byte[]> map = DHashMap.create(bcl, Codecs.INT, Codecs.BYTES, 1000);
          if (bcl.rank() == 0) {
            IntStream.range(0, 200).forEach(key -> map.put(key, new byte[256 << 10]));
            Cost scan =
                counting.measure(
                    bcl, () -> assertThat(map.keySet().stream().count()).isEqualTo(200));
            assertThat(scan.bytes()).isLessThan(3L * 200 * (256 << 10));
          }
        });
  }
}
