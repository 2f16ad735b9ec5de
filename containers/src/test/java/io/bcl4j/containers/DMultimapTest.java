package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.Cost;
import io.bcl4j.testkit.CountingBackend;
import io.bcl4j.testkit.RankTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DMultimapTest {
  record Nothing() {}

  @RankTest
  void equalsAMapOfLists(Bcl bcl) {
    long before = Tests.bytesInUse(bcl);
    try (DMultimap<String, String> multimap =
        DMultimap.create(bcl, Codecs.STRING, Codecs.STRING, 0)) {
      Random random = new Random(bcl.rank());
      Map<String, List<String>> model = new HashMap<>();
      for (int step = Tests.scaled(bcl, 3000); step > 0; step--) {
        String key = bcl.rank() + "k".repeat(random.nextInt(random.nextBoolean() ? 3 : 60));
        List<String> values =
            random
                .ints(random.nextInt(3), 0, random.nextInt(20) == 0 ? 6000 : 30)
                .mapToObj("v"::repeat)
                .toList();
        if (random.nextInt(60) == 0) {
          assertThat(multimap.removeAll(key))
              .isEqualTo(Objects.requireNonNullElse(model.remove(key), List.of()));
        } else if (!values.isEmpty()) {
          multimap.putAll(key, values);
          model.computeIfAbsent(key, _ -> new ArrayList<>()).addAll(values);
        }
        assertThat(multimap.count(key)).isEqualTo(model.getOrDefault(key, List.of()).size());
      }
      bcl.barrier();
      model.forEach(
          (key, list) -> assertThat(multimap.promising(Promise.FIND).get(key)).isEqualTo(list));
      assertThat(multimap.size())
          .isEqualTo(bcl.allReduce(model.values().stream().mapToLong(List::size).sum(), Long::sum));
      assertThat(multimap.keyCount())
          .isEqualTo(bcl.allReduce(model.size(), Long::sum))
          .isEqualTo(bcl.allReduce(multimap.localEntries().count(), Long::sum));
    }
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
  }

  @RankTest
  void threadsThatAppendAndRemoveOneKeyLoseNothing(Bcl bcl) {
    int each = Tests.scaled(bcl, 1000);
    DMultimap<Long, Integer> multimap = DMultimap.create(bcl, Codecs.LONG, Codecs.INT, 1);
    Queue<Integer> taken = new ConcurrentLinkedQueue<>();
    Tests.inThreads(
        2,
        thread -> {
          int first = (2 * bcl.rank() + thread) * each;
          for (int i = 0; i < each; i++) {
            multimap.put(1L, first + i);
            if (i % 400 == 9) {
              List<Integer> list = multimap.removeAll(1L);
              assertThat(list.stream().filter(n -> n / each == first / each).toList()).isSorted();
              taken.addAll(list);
            }
          }
        });
    bcl.barrier();
    taken.addAll(multimap.removeAll(1L));
    assertThat(Tests.union(bcl, List.copyOf(taken)).stream().sorted().toList())
        .isEqualTo(IntStream.range(0, 2 * each * bcl.size()).boxed().toList());
    assertThat(multimap.size()).isZero();
  }

  @RankTest
  void aBufferKeepsEachSendersOrderAndSoDoesACheckpoint(Bcl bcl) throws IOException {
    int each = Tests.scaled(bcl, 100_000);
    DMultimap<Integer, Long> multimap = DMultimap.create(bcl, Codecs.INT, Codecs.LONG, 0);
    try (MultimapBuffer<Integer, Long> buffer = MultimapBuffer.open(multimap)) {
      IntStream.range(0, each)
          .forEach(i -> buffer.put(i % 10 == 0 ? i : -1, (long) i * bcl.size() + bcl.rank()));
    }
    List<Long> hot = multimap.get(-1);
    assertThat(hot.stream().filter(n -> n % bcl.size() == bcl.rank()).toList())
        .hasSize(each - each / 10)
        .isSorted();

    Path file =
        Path.of(
            bcl.broadcast(
                0,
                Codecs.STRING,
                bcl.rank() == 0 ? Files.createTempFile("bcl4j", "").toString() : null));
    multimap.save(file);
    try (Team team = bcl.split(bcl.rank() / 2, 0)) {
      DMultimap<Integer, Long> loaded = DMultimap.load(team, Codecs.INT, Codecs.LONG, file);
      assertThat(loaded.get(-1).equals(hot)).isTrue();
      assertThat(loaded.size()).isEqualTo((long) each * bcl.size());
    }
    bcl.barrier();
    Files.deleteIfExists(file);
  }

  @RankTest
  void valuesMayTakeNoBytesAndOwnersMayKeepToThemselves(Bcl bcl) {
    DMultimap<Integer, Nothing> local =
        DMultimap.create(bcl, Codecs.INT, Codecs.of(Nothing.class), 0).promising(Promise.LOCAL);
    for (int key = 0; key < 20; key++) {
      int same = key;
      if (local.rankOf(key) == bcl.rank()) {
        local.putAll(key, Collections.nCopies(3, new Nothing()));
        assertThat(local.get(key)).hasSize(3);
      } else {
        assertThatIllegalArgumentException().isThrownBy(() -> local.put(same, new Nothing()));
      }
    }
  }

  @Test
  void aPutCostsTheSameHoweverLongTheList() {
    CountingBackend counting = new CountingBackend();
    Bcl.run(
        2,
        counting,
        bcl -> {
          DMultimap<Long, Long> multimap = DMultimap.create(bcl, Codecs.LONG, Codecs.LONG, 10);
          if (multimap.rankOf(1L) != bcl.rank()) {
            for (int round = 0; round < 4; round++) {
              Cost cost =
                  counting.measure(
                      bcl, () -> LongStream.range(0, 5000).forEach(i -> multimap.put(1L, i)));
              assertThat(cost.roundTrips() / 5000).isEqualTo(5);
              assertThat(cost.bytes() / 5000).isLessThan(600);
            }
            assertThat(counting.measure(bcl, () -> multimap.get(1L)).roundTrips()).isLessThan(34);
          }
        });
  }

  @RankTest
  void setsAndMultimapsOfFormat1LoadForGood(Bcl bcl) throws Exception {
    Path folder = Path.of(getClass().getResource("/checkpoints/v1-collections").toURI());
    Map<String, List<Long>> lists = new HashMap<>();
    DMultimap.load(bcl, Codecs.STRING, Codecs.LONG, folder.resolve("multimap.bcl"))
        .forEach(lists::put);

    assertThat(lists)
        .isEqualTo(
            Stream.of(1, 2, 30, 400)
                .collect(
                    Collectors.toMap(n -> "k" + n, n -> LongStream.range(0, n).boxed().toList())));
    assertThat(Set.copyOf(DHashSet.load(bcl, Codecs.STRING, folder.resolve("set.bcl"))))
        .isEqualTo(lists.keySet());
  }
}
