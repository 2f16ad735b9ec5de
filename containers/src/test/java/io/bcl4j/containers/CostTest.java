package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.containers.queue.Counters;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.spi.Network;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.Cost;
import io.bcl4j.testkit.CountingBackend;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The costs that the manual states for all but the map, for data on another rank. */
class CostTest {
  private final CountingBackend counting = new CountingBackend();

  private static void alone(Bcl bcl, int rank, Runnable work) {
    if (bcl.rank() == rank) {
      work.run();
    }
    bcl.barrier();
  }

  private void run(Consumer<Bcl> program) {
    Bcl.run(3, counting, program::accept);
  }

  private long trips(Bcl bcl, Runnable work) {
    return counting.measure(bcl, work).roundTrips();
  }

  @Test
  void aPromisedFindIsASingleRget() {
    run(
        bcl -> {
          DLongMap map = DLongMap.create(bcl, 100);
          long key =
              LongStream.range(0, 99)
                  .filter(k -> map.rankOf(k) != bcl.rank())
                  .findFirst()
                  .orElseThrow();
          map.put(key, 1);
          bcl.barrier();
          DLongMap finds = map.promising(Promise.FIND);
          assertThat(counting.measure(bcl, () -> finds.getOrDefault(key, 0)))
              .isEqualTo(new Cost(1, 1, 0, 0, 0, 128));
        });
  }

  @Test
  void aBloomFilterTakesOneAtomic() {
    run(
        bcl -> {
          BloomFilter<String> filter = BloomFilter.create(bcl, Codecs.STRING, 1, 0.1);
          if (bcl.rank() != 0) {
            assertThat(counting.measure(bcl, () -> filter.add("x")))
                .isEqualTo(new Cost(1, 0, 0, 0, 1, 0));
            assertThat(counting.measure(bcl, () -> filter.mightContain("x")))
                .isEqualTo(new Cost(1, 0, 0, 1, 0, 0));
            assertThat(trips(bcl, () -> filter.addAll(Collections.nCopies(512, "y")))).isOne();
          }
        });
  }

  @Test
  void aFastQueueTakesOneAtomicAndOneTransfer() {
    run(
        bcl -> {
          FastQueue<Integer> queue = FastQueue.create(bcl, 0, Codecs.INT, 10_000);
          Runnable push =
              () -> {
                queue.offerAll(new int[1000], 0, 1000);
                bcl.memory().flush();
              };
          Runnable pop = () -> queue.drainTo(new int[1000], 0, 1000);
          alone(
              bcl,
              1,
              () -> {
                assertThat(counting.measure(bcl, push)).isEqualTo(new Cost(2, 0, 1, 1, 1, 4000));
                assertThat(counting.measure(bcl, push)).isEqualTo(new Cost(2, 0, 1, 0, 1, 4000));
              });
          alone(
              bcl,
              2,
              () -> {
                assertThat(counting.measure(bcl, pop)).isEqualTo(new Cost(2, 1, 0, 1, 1, 4000));
                assertThat(counting.measure(bcl, pop)).isEqualTo(new Cost(2, 1, 0, 0, 1, 4000));
              });
        });
  }

  @Test
  void aCircularQueueTakesAtMostThreeTripsAndTwoUnderAPromise() {
    run(
        bcl -> {
          CircularQueue<Integer> queue = CircularQueue.create(bcl, 0, Codecs.INT, 101);
          List<Integer> many = Collections.nCopies(50, 1);
          for (int turn = 0; turn < 12; turn++) {
            int pusher = 1 + turn / 2 % 2;
            int popper = 1 + turn / 3 % 2;
            alone(
                bcl,
                pusher,
                () -> {
                  assertThat(trips(bcl, () -> queue.add(1))).isBetween(2L, 3L);
                  assertThat(trips(bcl, () -> queue.addAll(many))).isBetween(2L, 3L);
                });
            alone(
                bcl,
                popper,
                () ->
                    assertThat(trips(bcl, () -> queue.promising(Promise.PUSH).addAll(many)))
                        .isEqualTo(2));
            alone(
                bcl,
                popper,
                () -> {
                  assertThat(trips(bcl, queue::remove)).isBetween(2L, 3L);
                  assertThat(trips(bcl, () -> queue.drainTo(new ArrayList<>(), 50)))
                      .isBetween(2L, 3L);
                });
            alone(
                bcl,
                pusher,
                () ->
                    assertThat(
                            trips(
                                bcl,
                                () -> queue.promising(Promise.POP).drainTo(new ArrayList<>(), 50)))
                        .isEqualTo(2));
          }
        });
  }

  /** The first call of each pair has a good guess of the counters, and the second a stale one. */
  @ParameterizedTest
  @CsvSource({
    "ONE_SIDED, 2, 3, 2, 3, 2, 2",
    "MESSAGES, 2, 3, 2, 3, 2, 2",
    "RDMA, 2, 3, 1, 3, 1, 2"
  })
  void aCircularQueueOnEachKindOfNetwork(
      Network network,
      long push,
      long stalePush,
      long pop,
      long stalePop,
      long promisedPush,
      long promisedPop) {
    CountingBackend backend = new CountingBackend(network);
    Bcl.run(
        3,
        backend,
        bcl -> {
          CircularQueue<Integer> queue = CircularQueue.create(bcl, 0, Codecs.INT, 100);
          ToLongFunction<Runnable> trips = call -> backend.measure(bcl, call).roundTrips();
          alone(
              bcl,
              1,
              () ->
                  assertThat(trips.applyAsLong(() -> queue.addAll(List.of(1, 2)))).isEqualTo(push));
          alone(bcl, 1, () -> assertThat(trips.applyAsLong(queue::remove)).isEqualTo(pop));
          alone(
              bcl, 2, () -> assertThat(trips.applyAsLong(() -> queue.add(3))).isEqualTo(stalePush));
          alone(bcl, 1, () -> assertThat(trips.applyAsLong(queue::remove)).isEqualTo(pop));
          alone(bcl, 1, () -> assertThat(trips.applyAsLong(queue::remove)).isEqualTo(stalePop));
          alone(
              bcl,
              1,
              () ->
                  assertThat(trips.applyAsLong(() -> queue.promising(Promise.PUSH).add(4)))
                      .isEqualTo(promisedPush));
          alone(
              bcl,
              1,
              () ->
                  assertThat(trips.applyAsLong(queue.promising(Promise.POP)::remove))
                      .isEqualTo(promisedPop));
        });
  }

  @ParameterizedTest
  @CsvSource({"ONE_SIDED, 1, 2", "MESSAGES, 1, 2", "RDMA, 3, 3"})
  void theOthersOnEachKindOfNetwork(Network network, long guardedGet, long guardedSet) {
    CountingBackend backend = new CountingBackend(network);
    Bcl.run(
        2,
        backend,
        bcl -> {
          FastQueue<Integer> queue = FastQueue.create(bcl, 0, Codecs.INT, 10);
          BloomFilter<Integer> filter = BloomFilter.create(bcl, Codecs.INT, 1, 0.1);
          DArray<Long> longs = DArray.create(bcl, Codecs.LONG, 10, Distribution.hosted(0));
          DArray<Integer> ints = DArray.create(bcl, Codecs.INT, 10, Distribution.hosted(0));
          ToLongFunction<Runnable> trips = call -> backend.measure(bcl, call).roundTrips();
          alone(
              bcl,
              1,
              () ->
                  assertThat(
                          Stream.<Runnable>of(
                                  () -> queue.add(1),
                                  () -> filter.add(1),
                                  () -> filter.mightContain(1),
                                  () -> longs.get(0),
                                  () -> longs.set(0, 1L),
                                  () -> ints.getRange(0, 10),
                                  () -> ints.get(0),
                                  () -> ints.set(0, 1))
                              .map(trips::applyAsLong))
                      .containsExactly(1L, 1L, 1L, 1L, 1L, 1L, guardedGet, guardedSet));
          alone(bcl, 1, () -> assertThat(trips.applyAsLong(queue::remove)).isEqualTo(2));
        });
  }

  @Test
  void aPusherDoesNotWaitForAnotherThatHasStalled() {
    run(
        bcl -> {
          CircularQueue<Integer> queue = CircularQueue.create(bcl, 0, Codecs.INT, 5);
          alone(bcl, 1, () -> Counters.stallAfterClaim(queue.access, true));
          alone(bcl, 2, () -> assertThat(queue.offerAll(Collections.nCopies(9, 1))).isEqualTo(4));
        });
  }

  @Test
  void anArrayReadsInOneTrip() {
    run(
        bcl -> {
          DArray<Long> longs = DArray.create(bcl, Codecs.LONG, 3000, Distribution.cyclic());
          DArray<Integer> ints = DArray.create(bcl, Codecs.INT, 3000);
          alone(
              bcl,
              0,
              () -> {
                assertThat(trips(bcl, () -> longs.get(1))).isOne();
                assertThat(trips(bcl, () -> longs.set(1, 1L))).isOne();
                assertThat(trips(bcl, () -> ints.get(2000))).isOne();
                assertThat(trips(bcl, () -> ints.set(2000, 1))).isEqualTo(2);
                assertThat(
                        trips(
                            bcl,
                            () -> ints.getAll(LongStream.range(0, 128).map(i -> 23 * i).toArray())))
                    .isOne();
                assertThat(counting.measure(bcl, () -> longs.getRange(0, 3000)))
                    .isEqualTo(new Cost(1, 2, 0, 0, 0, 16_000));
              });
        });
  }
}
