package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/** Creating, closing, memory, and what users get wrong. */
class MapLifeTest {
  @RankTest
  void keysAreTheirBytesInEveryJvm(Bcl bcl) {
    DHashMap<byte[], TimeUnit> arrays =
        DHashMap.create(bcl, Codecs.BYTES, Codecs.of(TimeUnit.class), 4);
    DHashMap<TimeUnit, Integer> enums =
        DHashMap.create(bcl, Codecs.of(TimeUnit.class), Codecs.INT, 4);
    arrays.put(new byte[] {1, 2}, TimeUnit.DAYS);
    enums.merge(TimeUnit.HOURS, 1, Integer::sum);
    bcl.barrier();
    assertThat(arrays.size()).isOne();
    assertThat(arrays.get(new byte[] {1, 2})).isEqualTo(TimeUnit.DAYS);
    assertThat(enums.get(TimeUnit.HOURS)).isEqualTo(bcl.size());
  }

  @RankTest
  void churnAtAConstantSizeKeepsMemoryFlat(Bcl bcl) {
    int window = Tests.scaled(bcl, 2000);
    DHashMap<String, byte[]> map =
        DHashMap.create(bcl, Codecs.STRING, Codecs.BYTES, (long) window * bcl.size());
    long early = 0;
    for (int i = 0; i < 12 * window; i++) {
      map.put(bcl.rank() + " " + i, new byte[i % 50 == 0 ? 5000 : 700]);
      map.put(bcl.rank() + " " + i, new byte[i % 50 == 0 ? 6000 : 900]);
      map.remove(bcl.rank() + " " + (i - window));
      early = i == 2 * window ? Tests.bytesInUse(bcl) : early;
    }
    assertThat(Tests.bytesInUse(bcl))
        .isLessThanOrEqualTo(early + early / 10 + 65_536L * bcl.size());
    assertThat(map.size()).isEqualTo(window * bcl.size());
  }

  @RankTest
  @RunOn("shm")
  void theStatedEntriesFitIn36BytesEachAndResizeGivesMemoryBack(Bcl bcl) {
    int each = 100_000;
    long before = Tests.bytesInUse(bcl);
    DLongMap map = DLongMap.create(bcl, (long) each * bcl.size());
    for (long i = 0; i < each; i++) {
      map.put(i << 32 | bcl.rank(), i);
    }
    assertThat(Tests.bytesInUse(bcl) - before).isLessThan(36L * each * bcl.size());
    map.clear();
    map.resize(0);
    assertThat(Tests.bytesInUse(bcl) - before).isLessThan(10_000);
  }

  @RankTest
  void aFunctionMayThrowUseTheMapOrChangeItsArgument(Bcl bcl) {
    DHashMap<Integer, List<Integer>> map =
        DHashMap.create(bcl, Codecs.INT, Codecs.listOf(Codecs.INT), 4);
    map.putIfAbsent(0, List.of());
    assertThatThrownBy(() -> map.compute(0, (_, old) -> List.of(old.get(99))))
        .isInstanceOf(IndexOutOfBoundsException.class);
    map.compute(
        0,
        (_, old) -> {
          map.put(1, List.of(7));
          old.add(bcl.rank() + map.get(1).getFirst());
          return old;
        });
    bcl.barrier();
    assertThat(map.get(0)).containsExactlyInAnyOrder(7, 8, 9);
  }

  @RankTest(ranks = 1)
  @RunOn("shm")
  void functionsThatChangeTheirArgumentOrTheirOwnKeyEnd(Bcl bcl) {
    DHashMap<String, long[]> map = DHashMap.create(bcl, Codecs.STRING, Codecs.LONGS, 4);
    map.put("a", new long[] {1});
    map.replaceAll((_, value) -> new long[] {++value[0]});
    assertThat(map.get("a")).containsExactly(2);
    assertThatIllegalStateException()
        .isThrownBy(() -> map.compute("a", (key, old) -> map.put(key, new long[] {old[0] + 1})))
        .withMessageContaining("recursive update");
    assertThat(map.values().removeIf(value -> ++value[0] > 0)).isTrue();
    assertThat(map).isEmpty();
  }

  @RankTest
  void aFunctionThatChangesItsOwnKeyAndAnotherIsRefused(Bcl bcl) {
    DHashMap<Long, Long> map = DHashMap.create(bcl, Codecs.LONG, Codecs.LONG, 100);
    long own = bcl.rank();
    Supplier<Long> meddle =
        () -> map.merge(own, 1L, Long::sum) + map.merge(own + 100, 1L, Long::sum);
    for (Runnable call :
        List.<Runnable>of(
            () -> map.compute(own, (_, _) -> meddle.get()),
            () -> map.computeIfPresent(own, (_, _) -> meddle.get()),
            () -> map.merge(own, 1L, (_, _) -> meddle.get()))) {
      assertThatIllegalStateException()
          .isThrownBy(call::run)
          .withMessageContaining("recursive update");
    }
  }

  @RankTest
  void aTeamFreesAllItHasThoughABufferThrowsAtItsClose(Bcl bcl) {
    long before = Tests.bytesInUse(bcl);
    Team team = bcl.split(0, 0);
    DHashMap<Integer, Integer> map = DHashMap.create(team, Codecs.INT, Codecs.INT, 1000);
    HashMapBuffer.open(map, Math::addExact).merge(1, Integer.MAX_VALUE);
    assertThatIllegalStateException().isThrownBy(team::close).withMessageContaining("overflow");
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
  }

  @RankTest
  @RunOn("shm")
  void closingAMapAppliesWhatItsBufferHoldsBack(Bcl bcl) {
    DHashMap<Integer, Integer> map = DHashMap.create(bcl, Codecs.INT, Codecs.INT, 1000);
    HashMapBuffer.open(map, Math::addExact).merge(1, Integer.MAX_VALUE);
    assertThatIllegalStateException().isThrownBy(map::close).withMessageContaining("overflow");
  }

  @RankTest
  void aSlowRankGoesOnAfterOthersHaveClosed(Bcl bcl) throws InterruptedException {
    DLongMap map = DLongMap.create(bcl, 100);
    if (bcl.rank() == 0) {
      Thread.sleep(50);
      for (int i = 0; i < 200; i++) {
        assertThat(map.addTo(i, i)).isEqualTo(i);
      }
    }
    map.close();
    map.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> map.put(1, 1))
        .withMessage("this DLongMap is closed");
    assertThat(DLongMap.create(bcl, 100).containsKey(5)).isFalse();
  }

  @RankTest
  void closingWaitsForThisRanksOtherThreads(Bcl bcl) {
    DLongMap map = DLongMap.create(bcl, 100);
    CountDownLatch busy = new CountDownLatch(1);
    Tests.inThreads(
        2,
        thread -> {
          if (thread == 0) {
            busy.await();
            map.close();
            DLongMap next = DLongMap.create(bcl, 100);
            next.forEach((key, _) -> fail("key %d of the closed map is in the new one", key));
            assertThat(next.size()).isZero();
            return;
          }
          assertThatIllegalStateException()
              .isThrownBy(
                  () -> {
                    for (long i = 0; ; i++) {
                      map.addTo(i % 50, 1);
                      busy.countDown();
                    }
                  });
        });
  }

  @RankTest
  void mapsOfSplitTeamsAreApartAndCloseWithThem(Bcl bcl) {
    long before = Tests.bytesInUse(bcl);
    DLongMap map;
    try (Team team = bcl.split(bcl.rank() % 2, 0)) {
      map = DLongMap.create(team, 10);
      for (int key = 0; key < 100; key++) {
        map.addTo(key, 1);
      }
      team.barrier();
      assertThat(map.getOrDefault(42, 0)).isEqualTo(team.size());
    }
    assertThatIllegalStateException().isThrownBy(map::size);
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
  }

  @RankTest
  void badArgumentsAreRefusedOnAllRanks(Bcl bcl) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DLongMap.create(bcl, bcl.rank() == 1 ? -5 : 5))
        .withMessage("expectedEntries cannot be negative: -5");
    Codec<?> values = bcl.rank() == 2 ? Codecs.LONG : Codecs.DOUBLE;
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DHashMap.create(bcl, Codecs.INT, values, 1))
        .withMessageContainingAll("rank 2", Codecs.LONG.name(), Codecs.DOUBLE.name());
    assertThatThrownBy(() -> DLongMap.create(bcl, Long.MAX_VALUE))
        .isInstanceOf(OutOfGlobalMemoryException.class)
        .hasMessageContaining("for a DLongMap");
    DHashMap<byte[], Integer> map = DHashMap.create(bcl, Codecs.BYTES, Codecs.INT, 1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> map.put(new byte[9 << 20], 1))
        .withMessageContaining("8 MB");
    assertThat(map).isEmpty();
  }

  @RankTest
  void anIteratorNoticesAResize(Bcl bcl) {
    DHashMap<Integer, Integer> map = DHashMap.create(bcl, Codecs.INT, Codecs.INT, 1);
    Iterator<Integer> keys = map.keySet().iterator();
    map.resize(100);
    assertThatThrownBy(keys::hasNext).isInstanceOf(ConcurrentModificationException.class);
  }

  @RankTest(ranks = 1)
  @RunOn({"shm jvms BCL_SEGMENT_SIZE=24m"})
  void aMapLoadsIntoMemoryThatIsTooSmallForItsUsualSize(Bcl bcl) throws IOException {
    Path file = Files.createTempFile("bcl4j", ".bcl");
    try {
      try (DLongMap map = DLongMap.create(bcl, 500_000)) {
        LongStream.range(0, 680_000).forEach(key -> map.put(key, key));
        map.save(file);
      }
      assertThat(DLongMap.load(bcl, file).size()).isEqualTo(680_000);
    } finally {
      Files.delete(file);
    }
  }

  @RankTest(ranks = 2)
  @RunOn({"shm jvms BCL_SEGMENT_SIZE=6m"})
  void aRefusedPutLeavesTheMapAsItWas(Bcl bcl) {
    DHashMap<Integer, byte[]> map = DHashMap.create(bcl, Codecs.INT, Codecs.BYTES, 0);
    int[] stored = {0};
    assertThatThrownBy(
            () -> {
              for (; ; stored[0]++) {
                map.put(2 * stored[0] + bcl.rank(), new byte[100]);
              }
            })
        .isInstanceOf(OutOfGlobalMemoryException.class)
        .hasMessageContainingAll("cannot allocate", "DHashMap", "BCL_SEGMENT_SIZE");
    assertThatThrownBy(() -> map.put(bcl.rank(), new byte[1 << 20]))
        .isInstanceOf(OutOfGlobalMemoryException.class);
    assertThatThrownBy(() -> map.resize(0)).isInstanceOf(OutOfGlobalMemoryException.class);
    assertThat(map.size()).isEqualTo(bcl.allReduce(stored[0], Long::sum));
    for (int i = 0; i <= stored[0]; i++) {
      assertThat(map.remove(2 * i + bcl.rank())).isEqualTo(i < stored[0] ? new byte[100] : null);
    }
    bcl.barrier();
    assertThat(map.put(-1 - bcl.rank(), new byte[100])).isNull();
  }
}
