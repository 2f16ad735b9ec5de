package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

class HashMapBufferTest {
  /** More keys than a sender keeps, and a function whose order matters. */
  @RankTest
  void frequentKeysKeepTheirOrderAmongPutsAndFlushes(Bcl bcl) {
    BinaryOperator<Long> last = (_, b) -> b;
    DHashMap<String, Long> map = DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, 1000);
    Map<String, Long> model = new HashMap<>();
    Random random = new Random(bcl.rank());
    try (HashMapBuffer<String, Long> buffer = HashMapBuffer.open(map, last)) {
      for (long i = 1; i <= 60_000; i++) {
        String key = bcl.rank() + " " + random.nextInt(random.nextBoolean() ? 20 : 30_000);
        model.put(key, i);
        if (random.nextInt(5) == 0) {
          buffer.put(key, i);
        } else {
          buffer.merge(key, i);
        }
        if (i == 50_000) {
          buffer.flush();
        }
      }
    }
    assertThat(map.getAll(model.keySet()).equals(model)).isTrue();
  }

  @RankTest
  void sumsFromAllRanksAndThreadsWhileTheMapGrows(Bcl bcl) {
    int keys = Tests.scaled(bcl, 200_000);
    DLongMap map = DLongMap.create(bcl, 16);
    try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
      Tests.inThreads(
          3,
          thread -> {
            for (int i = 0; i < (thread == 0 ? 3 : keys); i++) {
              if (thread == 0) {
                buffer.flush();
              } else {
                buffer.addTo(i, i);
                buffer.addTo(-1, 1);
              }
            }
          });
    }
    assertThat(map.size()).isEqualTo(keys + 1L);
    map.localForEach(
        (key, sum) -> assertThat(sum).isEqualTo(2L * bcl.size() * (key < 0 ? keys : key)));
  }

  @RankTest
  void threadsMergeIntoHotKeysWhileTheirRankAppliesOthers(Bcl bcl) {
    int each = Tests.scaled(bcl, 100_000) / 10 * 10;
    DHashMap<String, Long> map = DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, 0);
    try (HashMapBuffer<String, Long> buffer = HashMapBuffer.open(map, Long::sum)) {
      Tests.inThreads(
          3, _ -> IntStream.range(0, each).forEach(i -> buffer.merge("key " + i % 10, 1L)));
    }
    assertThat(map.values()).hasSize(10).containsOnly(3L * bcl.size() * each / 10);
  }

  @RankTest
  void addsInBulkInOrderWithPuts(Bcl bcl) {
    long[] keys = new SplittableRandom(1).longs(Tests.scaled(bcl, 100_000), 0, 5000).toArray();
    long own = -1L - bcl.rank();
    DLongMap map = DLongMap.create(bcl, 0);
    try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
      buffer.addToAll(new long[] {own}, 100);
      buffer.addToAll(keys, 3);
      buffer.put(own, 7);
      buffer.addToAll(keys, -1);
      buffer.addToAll(new long[0], 1);
      buffer.addToAll(new long[] {own, own}, 1);
    }
    long[] expected = new long[5000];
    LongStream.of(keys).forEach(key -> expected[(int) key] += 2L * bcl.size());
    assertThat(map.getAll(LongStream.range(0, 5000).toArray(), 0)).isEqualTo(expected);
    assertThat(map.getOrDefault(own, 0)).isEqualTo(9);
    assertThat(map.size()).isEqualTo(LongStream.of(keys).distinct().count() + bcl.size());
  }

  @RankTest
  @RunOn("shm")
  void refusesAFunctionOnOnlySomeRanks(Bcl bcl) {
    DHashMap<Long, Long> map = DHashMap.create(bcl, Codecs.LONG, Codecs.LONG, 0);
    assertThatThrownBy(
            () -> {
              var _ =
                  bcl.rank() == 0 ? HashMapBuffer.open(map) : HashMapBuffer.open(map, Long::sum);
            })
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("with a function");
    map.merge(1L, 1L, Long::sum);
    bcl.barrier();
    assertThat(map.get(1L)).isEqualTo(bcl.size());
  }

  @RankTest
  @RunOn({"shm", "hostile"})
  void getsAllOfWhatFillsSeveralBatchesByBytes(Bcl bcl) {
    List<String> keys =
        IntStream.range(0, 1100).mapToObj(i -> i + "k".repeat(i < 500 ? 1 : 3000)).toList();
    DHashMap<String, String> map = DHashMap.create(bcl, Codecs.STRING, Codecs.STRING, 2000);
    try (HashMapBuffer<String, String> buffer = HashMapBuffer.open(map)) {
      for (int i = bcl.rank(); i < keys.size(); i += bcl.size()) {
        buffer.put(keys.get(i), i + "v".repeat(5000));
      }
    }
    if (bcl.rank() == 0) {
      List<String> found = map.getAll(keys, "");
      assertThat(IntStream.range(0, keys.size()))
          .allMatch(i -> found.get(i).equals(i + "v".repeat(5000)));
    }
  }

  @RankTest
  void keepsEachThreadsOrderOfPutsAndMerges(Bcl bcl) {
    BinaryOperator<String> concatenate = String::concat;
    DHashMap<String, String> texts = DHashMap.create(bcl, Codecs.STRING, Codecs.STRING, 0);
    DHashMap<Integer, Long> sums = DHashMap.create(bcl, Codecs.INT, Codecs.LONG, 0);
    DLongMap longs = DLongMap.create(bcl, 0);
    Map<String, String> textModel = new HashMap<>();
    Map<Integer, Long> sumModel = new HashMap<>();
    SplittableRandom random = new SplittableRandom(bcl.rank());
    int steps = Tests.scaled(bcl, 100_000);
    try (HashMapBuffer<String, String> textBuffer = HashMapBuffer.open(texts, concatenate);
        HashMapBuffer<Integer, Long> sumBuffer = HashMapBuffer.open(sums, Long::sum);
        LongMapBuffer longBuffer = LongMapBuffer.open(longs)) {
      for (int i = 0; i < steps; i++) {
        int key = random.nextInt(random.nextBoolean() ? 5 : steps / 20) * bcl.size() + bcl.rank();
        String text = "abc".substring(random.nextInt(4));
        if (random.nextInt(4) == 0) {
          textBuffer.put("k" + key, text);
          textModel.put("k" + key, text);
          sumBuffer.put(key, (long) i);
          longBuffer.put(key, i);
          sumModel.put(key, (long) i);
        } else {
          textBuffer.merge("k" + key, text);
          textModel.merge("k" + key, text, concatenate);
          sumBuffer.merge(key, (long) i);
          longBuffer.addTo(key, i);
          sumModel.merge(key, (long) i, Long::sum);
        }
      }
    }
    assertThat(texts.getAll(textModel.keySet()).equals(textModel)).isTrue();
    assertThat(sums.getAll(sumModel.keySet()).equals(sumModel)).isTrue();
    sumModel.forEach((key, sum) -> assertThat(longs.getOrDefault(key, -1)).isEqualTo(sum));
    assertThat(texts.size()).isEqualTo(bcl.allReduce(textModel.size(), Long::sum));
  }

  @RankTest
  void sendsFarMoreThanAnInboxHoldsToRanksThatWaitInABarrier(Bcl bcl) {
    DHashMap<Integer, byte[]> map = DHashMap.create(bcl, Codecs.INT, Codecs.BYTES, 0);
    try (HashMapBuffer<Integer, byte[]> buffer = HashMapBuffer.open(map)) {
      if (bcl.rank() == 0) {
        for (int i = 0; i < 300; i++) {
          buffer.put(i % 20, new byte[100_000 + i]);
        }
        for (int key = 20; key < 23; key++) {
          buffer.put(key, new byte[5 << 20]);
        }
      }
      bcl.barrier();
    }
    map.localForEach(
        (key, value) -> assertThat(value.length).isEqualTo(key < 20 ? 100_280 + key : 5 << 20));
    assertThat(map.size()).isEqualTo(23);
  }

  @RankTest
  void theMapIsOffLimitsWhileItsBufferIsOpen(Bcl bcl) {
    long before = Tests.bytesInUse(bcl);
    DHashMap<Integer, Integer> map = DHashMap.create(bcl, Codecs.INT, Codecs.INT, 0);
    HashMapBuffer<Integer, Integer> buffer = HashMapBuffer.open(map);
    assertThatIllegalStateException()
        .isThrownBy(() -> map.get(1))
        .withMessageContaining("HashMapBuffer is open");
    assertThatIllegalStateException().isThrownBy(() -> map.resize(1));
    assertThatIllegalStateException().isThrownBy(() -> HashMapBuffer.open(map));
    assertThatIllegalStateException()
        .isThrownBy(() -> buffer.merge(1, 1))
        .withMessageContaining("function");
    buffer.put(bcl.rank(), 1);
    buffer.flush();
    assertThatIllegalStateException().isThrownBy(map::size);
    buffer.close();
    buffer.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> buffer.put(1, 1))
        .withMessage("this HashMapBuffer is closed");
    assertThat(map).hasSize(bcl.size());
    HashMapBuffer<Integer, Integer> second = HashMapBuffer.open(map);
    map.close();
    assertThatIllegalStateException().isThrownBy(second::flush);
    assertThatIllegalStateException().isThrownBy(map::size).withMessageContaining("closed");
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
  }

  @RankTest
  void aFunctionThatThrowsIsReportedOnAllRanksAndLosesNothingElse(Bcl bcl) {
    DHashMap<Integer, Integer> map = DHashMap.create(bcl, Codecs.INT, Codecs.INT, 0);
    try (HashMapBuffer<Integer, Integer> buffer = HashMapBuffer.open(map, Math::addExact)) {
      for (int key = 0; key < 100; key++) {
        buffer.merge(key, key == 50 ? Integer.MAX_VALUE : 1);
      }
      assertThatIllegalStateException()
          .isThrownBy(buffer::flush)
          .withMessageContaining("integer overflow");
    }
    map.forEach(
        (key, sum) -> assertThat(sum).isEqualTo(key == 50 ? Integer.MAX_VALUE : bcl.size()));
    assertThat(map).hasSize(100);
  }

  @RankTest
  void aMergeThatGivesNullRemovesTheKey(Bcl bcl) {
    DHashMap<Integer, Integer> map = DHashMap.create(bcl, Codecs.INT, Codecs.INT, 0);
    try (HashMapBuffer<Integer, Integer> buffer =
        HashMapBuffer.open(map, (a, b) -> a + b == 0 ? null : a + b)) {
      for (int key = 0; key < 500; key++) {
        buffer.merge(key, 1);
      }
      buffer.flush();
      for (int key = 0; key < 500; key += 2) {
        buffer.merge(key, -1);
      }
    }
    assertThat(map.keySet().stream()).hasSize(250).allMatch(key -> key % 2 == 1);
    assertThat(map.size()).isEqualTo(250);
  }

  @RankTest(ranks = 2)
  @RunOn({"shm jvms BCL_SEGMENT_SIZE=6m"})
  void runningOutOfMemoryThrowsOnAllRanks(Bcl bcl) {
    DLongMap map = DLongMap.create(bcl, 0);
    LongMapBuffer buffer = LongMapBuffer.open(map);
    for (int key = 0; key < 250_000 && bcl.rank() == 0; key++) {
      buffer.put(key, key);
    }
    assertThatThrownBy(buffer::close).isInstanceOf(OutOfGlobalMemoryException.class);
    long[] seen = {0};
    map.forEach((key, value) -> seen[0] += key == value ? 1 : 0);
    assertThat(seen[0]).isEqualTo(map.size()).isBetween(50_000L, 249_999L);
  }
}
