package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.MessageChannel;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.HostileBackend;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What holds when several exchanges, buffers, teams and threads meet. */
class MessengerTest {
  record Hop(int seed, int left, int sender, int number) {}

  /** The handlers of {@link #aSeededMixEndsWithExactTotals}, and what they should have done. */
  private static final class Mix {
    static final int KEYS = 50;

    final List<Exchange<Hop>> exchanges = new ArrayList<>();
    final int[][] nextNumber;
    final AtomicInteger handling = new AtomicInteger();
    final AtomicInteger disorders = new AtomicInteger();
    final Bcl bcl;
    final Team half;
    final DLongMap hops;
    final DLongMap direct;
    final DHashMap<String, Long> ends;
    final LongMapBuffer hopBuffer;
    final HashMapBuffer<String, Long> endBuffer;
    final Exchange<Hop> inHalf;

    Mix(Bcl bcl, int senders) {
      this.bcl = bcl;
      this.nextNumber = new int[2][senders];
      this.half = bcl.split(bcl.rank() % 2, 0);
      this.hops = DLongMap.create(bcl, 0);
      this.direct = DLongMap.create(bcl, 0);
      this.ends = DHashMap.create(half, Codecs.STRING, Codecs.LONG, 0);
      this.hopBuffer = LongMapBuffer.open(hops);
      this.endBuffer = HashMapBuffer.open(ends, Long::sum);
      this.inHalf =
          Exchange.open(
              half, Codecs.of(Hop.class), (hop, _) -> endBuffer.merge("k" + hop.seed() % KEYS, 1L));
      for (int i = 0; i < 2; i++) {
        int index = i;
        exchanges.add(Exchange.open(bcl, Codecs.of(Hop.class), (hop, _) -> handle(index, hop)));
      }
    }

    void handle(int index, Hop hop) {
      boolean inOrder = hop.sender() < 0 || hop.number() == nextNumber[index][hop.sender()]++;
      if (handling.incrementAndGet() != 1 || !inOrder) {
        disorders.incrementAndGet();
      }
      hopBuffer.addTo(hop.seed() % KEYS, 1);
      if (hop.left() > 0) {
        int target = (hop.seed() >> hop.left()) % bcl.size();
        exchanges.get(1 - index).send(target, new Hop(hop.seed(), hop.left() - 1, -1, 0));
      } else {
        inHalf.send(hop.seed() % half.size(), hop);
        direct.addTo(0, hop.seed() % 16 == 0 ? 1 : 0);
      }
      handling.decrementAndGet();
      if (hop.left() == 0 && hop.seed() % 64 == 0) {
        throw Tests.undeclared(
            hop.seed() % 128 == 0 ? new IOException("no") : new AssertionError("no"));
      }
    }
  }

  @Test
  void aSeededMixEndsWithExactTotals(@TempDir Path folder) {
    for (int seed = 0; seed < 3; seed++) {
      int round = seed;
      Bcl.run(3 + seed, new HostileBackend(seed), bcl -> mix(bcl, round, folder));
    }
  }

  private static void mix(Bcl bcl, int seed, Path folder) {
    int each = 400;
    Mix mix = new Mix(bcl, 2 * bcl.size());
    AtomicLongArray expected = new AtomicLongArray(Mix.KEYS + 1);
    AtomicInteger reports = new AtomicInteger();
    Consumer<Runnable> counting =
        flush -> {
          Throwable thrown = catchThrowable(flush::run);
          if (thrown != null) {
            assertThat(thrown)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageEndingWith(": no");
            reports.incrementAndGet();
          }
        };
    Tests.inThreads(
        3,
        thread -> {
          if (thread == 2) {
            SplittableRandom sameOnAll = new SplittableRandom(seed);
            for (int step = 0; step < 12; step++) {
              switch (sameOnAll.nextInt(6)) {
                case 0 -> mix.direct.save(folder.resolve("direct"));
                case 1 -> mix.direct.resize(step);
                case 2 -> mix.inHalf.flush();
                case 3 -> mix.hopBuffer.flush();
                default -> counting.accept(mix.exchanges.get(step % 2)::flush);
              }
            }
            return;
          }
          int sender = 2 * bcl.rank() + thread;
          SplittableRandom random = new SplittableRandom(100L * seed + sender);
          int[][] sent = new int[2][bcl.size()];
          for (int i = 0; i < each; i++) {
            int index = random.nextInt(2);
            int target = random.nextInt(bcl.size());
            Hop hop =
                new Hop(random.nextInt(1 << 20), random.nextInt(5), sender, sent[index][target]++);
            mix.exchanges.get(index).send(target, hop);
            expected.addAndGet(hop.seed() % Mix.KEYS, hop.left() + 1);
            expected.addAndGet(Mix.KEYS, hop.seed() % 16 == 0 ? 1 : 0);
            LockSupport.parkNanos(random.nextInt(300_000));
          }
        });
    mix.exchanges.reversed().forEach(exchange -> counting.accept(exchange::close));
    mix.endBuffer.close();
    mix.hopBuffer.close();

    long[] totals =
        bcl.allReduce(
            IntStream.range(0, expected.length()).mapToLong(expected::get).toArray(), Long::sum);
    assertThat(mix.hops.getAll(LongStream.range(0, Mix.KEYS).toArray(), 0))
        .isEqualTo(Arrays.copyOf(totals, Mix.KEYS));
    assertThat(mix.direct.getOrDefault(0, -1)).isEqualTo(totals[Mix.KEYS]);
    assertThat(
            bcl.allReduce(mix.ends.localEntries().mapToLong(Map.Entry::getValue).sum(), Long::sum))
        .isEqualTo(2L * each * bcl.size());
    assertThat(mix.disorders).hasValue(0);
    assertThat(reports).hasPositiveValue();
  }

  @Test
  void aChannelRefusesAnEmptyItem() {
    Bcl.run(
        1,
        bcl -> {
          MessageChannel channel =
              new MessageChannel(bcl, "Test", MessageChannel.Delivery.BATCHED, (_, _, to) -> to);
          channel.open("");
          assertThatIllegalArgumentException().isThrownBy(() -> channel.send(0, new byte[1], 0, 0));
        });
  }

  @RankTest
  void closingOneOfTwoExchangesWaitsForWhatTheOtherSetsOff(Bcl bcl) {
    long[] handled = {0};
    List<Exchange<Integer>> both = new ArrayList<>();
    for (int other : new int[] {1, 0}) {
      both.add(
          Exchange.open(
              bcl,
              Codecs.INT,
              (left, _) -> {
                handled[0]++;
                if (left > 1) {
                  both.get(other).send((bcl.rank() + 1) % bcl.size(), left - 1);
                }
              }));
    }
    both.getFirst().send(0, 30);
    both.getLast().close();
    assertThat(bcl.allReduce(handled[0], Long::sum)).isEqualTo(30L * bcl.size());
  }

  @RankTest
  @RunOn({"shm", "hostile", "hostile-card"})
  void aFlushEndsWhileAnotherThreadKeepsSendingWhatHandlersPassOn(Bcl bcl) {
    long[] balance = {0};
    AtomicLong sent = new AtomicLong();
    AtomicBoolean stop = new AtomicBoolean();
    Exchange<Integer> exchange =
        Exchange.open(
            bcl,
            Codecs.INT,
            (left, self) -> {
              if (left > 0) {
                self.send((bcl.rank() + 1) % bcl.size(), left - 1);
              } else {
                balance[0]++;
              }
            });
    Tests.inThreads(
        2,
        thread -> {
          for (int i = 0; thread == 0 && i < 3; i++) {
            long before = sent.get();
            Tests.sleepUntil(() -> sent.get() > before);
            exchange.flush();
          }
          stop.compareAndSet(false, thread == 0);
          while (!stop.get()) {
            exchange.send((int) (sent.getAndIncrement() % bcl.size()), 3);
            LockSupport.parkNanos(20_000);
          }
        });
    exchange.close();
    assertThat(bcl.allReduce(balance[0] - sent.get(), Long::sum)).isZero();
  }

  @RankTest(ranks = 2)
  void anItemArrivesWithNoCollectiveAndWhileItsSenderFlushes(Bcl bcl) throws InterruptedException {
    CircularQueue<Integer> arrived = CircularQueue.create(bcl, 1, Codecs.INT, 4);
    Exchange<Integer> exchange = Exchange.open(bcl, Codecs.INT, (n, _) -> arrived.add(n));
    if (bcl.rank() == 1) {
      assertThat(List.of(arrived.take(), arrived.take())).containsExactly(1, 2);
      exchange.flush();
      return;
    }
    Tests.inThreads(
        2,
        thread -> {
          if (thread == 0) {
            exchange.flush();
          } else {
            Thread.sleep(50);
            exchange.send(1, 1);
            exchange.send(1, 2);
          }
        });
  }

  @Test
  void aSleepingSenderHoldsUpNeitherItsOwnItemsNorAnotherSenders() {
    AtomicInteger forwarded = new AtomicInteger();
    AtomicInteger handled = new AtomicInteger();
    Bcl.run(
        3,
        bcl -> {
          CircularQueue<Integer> idle = CircularQueue.create(bcl, 0, Codecs.INT, 1);
          Exchange<byte[]> exchange =
              Exchange.open(
                  bcl,
                  Codecs.BYTES,
                  (item, self) -> {
                    for (; bcl.rank() == 0 && forwarded.get() < 50; forwarded.incrementAndGet()) {
                      self.send(1, item);
                    }
                    handled.addAndGet(bcl.rank() == 1 ? 1 : 0);
                  });
          if (bcl.rank() == 2) {
            exchange.send(0, new byte[140_000]);
          }
          while (bcl.rank() == 0 && forwarded.get() < 50) {
            idle.poll(1, TimeUnit.MILLISECONDS);
          }
          Tests.sleepUntil(() -> forwarded.get() == 50);
          for (int i = 0; bcl.rank() == 2 && i <= 50; i++) {
            exchange.send(1, new byte[i < 50 ? 140_000 : 1]);
          }
          while (bcl.rank() == 1 && handled.get() < 101) {
            idle.poll(1, TimeUnit.MILLISECONDS);
          }
          Tests.sleepUntil(() -> handled.get() == 101);
        });
    assertThat(handled).hasValue(101);
  }

  @Test
  void aSlowRankAtTheEndOfAChainOfHandlersHoldsTheProgramBack() {
    AtomicLong underWay = new AtomicLong();
    AtomicLong most = new AtomicLong();
    Bcl.run(
        4,
        bcl -> {
          Exchange<byte[]> exchange =
              Exchange.open(
                  bcl,
                  Codecs.BYTES,
                  (item, self) -> {
                    if (bcl.rank() < 3) {
                      self.send(bcl.rank() + 1, item);
                    } else {
                      LockSupport.parkNanos(300_000);
                      underWay.addAndGet(-item.length);
                    }
                  });
          for (int i = 0; i < 3000 && bcl.rank() == 0; i++) {
            most.accumulateAndGet(underWay.addAndGet(60_000), Math::max);
            exchange.send(1, new byte[60_000]);
          }
        });
    assertThat(underWay).hasValue(0);
    assertThat(most).as("of 180 MB").hasValueLessThan(40 << 20);
  }

  @Test
  void tenExchangesTakeAboutTheMemoryOfOne() {
    Bcl.run(
        4,
        bcl -> {
          long empty =
              Tests.bytesInUse(bcl) + bcl.broadcast(0, bcl.rank() == 0 ? Tests.liveHeap() : 0);
          List<Exchange<byte[]>> all = new ArrayList<>();
          long[] taken = new long[2];
          for (int step = 0; step < 2; step++) {
            while (all.size() < 1 + 9 * step) {
              all.add(Exchange.open(bcl, Codecs.BYTES, (_, _) -> {}));
            }
            for (int i = 0; i < 4000; i++) {
              int target = i % bcl.size();
              all.forEach(exchange -> exchange.send(target, new byte[250]));
            }
            taken[step] =
                Tests.bytesInUse(bcl)
                    + bcl.broadcast(0, bcl.rank() == 0 ? Tests.liveHeap() : 0)
                    - empty;
          }
          assertThat(taken[1]).isLessThan(taken[0] * 3 / 2);
        });
  }

  @Test
  void closingTheJobClosesTheNewestFirstAcrossTeams() {
    AtomicLong sum = new AtomicLong();
    Bcl.run(
        2,
        bcl -> {
          Team older = bcl.split(0, 0);
          DLongMap onJob = DLongMap.create(bcl, 1);
          DLongMap onInner = DLongMap.create(older.split(0, 0), 1);
          Exchange.open(
                  older,
                  Codecs.LONG,
                  (n, _) -> sum.addAndGet(onJob.addTo(n, 1) + onInner.addTo(n, 1)))
              .send(0, 1L);
        });
    assertThat(sum).hasValue(6);
  }

  @Test
  void aCollectiveOnAContainerWaitsForAFunctionThatSends(@TempDir Path folder) {
    Bcl.run(
        2,
        bcl -> {
          DHashMap<Integer, Integer> map = DHashMap.create(bcl, Codecs.INT, Codecs.INT, 1);
          Exchange<byte[]> exchange = Exchange.open(bcl, Codecs.BYTES, (_, _) -> {});
          List<Runnable> collectives =
              List.of(
                  () -> map.save(folder.resolve("map")),
                  () -> map.resize(9),
                  () -> HashMapBuffer.open(map).close(),
                  map::close);
          for (Runnable collective : collectives) {
            CountDownLatch begun = new CountDownLatch(1);
            int[] sent = {0};
            BiFunction<Integer, Integer, Integer> sending =
                (_, _) -> {
                  begun.countDown();
                  for (; sent[0] < 100; sent[0]++) {
                    LockSupport.parkNanos(200_000);
                    exchange.send(1 - bcl.rank(), new byte[100_000]);
                  }
                  return null;
                };
            Tests.inThreads(
                2,
                thread -> {
                  if (thread == 0) {
                    var _ = catchThrowable(() -> map.compute(bcl.rank(), sending));
                  } else {
                    begun.await();
                    collective.run();
                  }
                });
            assertThat(sent[0]).isEqualTo(100);
          }
        });
  }

  @RankTest(ranks = 2)
  void aServiceChannelNeedsNoHelpAndWaitsBehindNoExchange(Bcl bcl) {
    long before = Tests.bytesInUse(bcl);
    AtomicLong sum = new AtomicLong();
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    MessageChannel[] channel = new MessageChannel[1];
    channel[0] =
        new MessageChannel(
            bcl,
            "Echo",
            MessageChannel.Delivery.SERVICE,
            (batch, from, _) -> {
              threads.add(Thread.currentThread());
              sum.addAndGet(batch[from]);
              if (bcl.rank() == 1) {
                channel[0].send(0, batch, from, 1);
              }
              return from + 1;
            });
    channel[0].open("");
    try (Exchange<byte[]> exchange = Exchange.open(bcl, Codecs.BYTES, (_, _) -> {})) {
      for (int i = 0; i < 34 && bcl.rank() == 0; i++) {
        exchange.send(1, new byte[127 << 10]); // More than its inbox holds.
      }
      for (int i = 0; i < 100 && bcl.rank() == 0; i++) {
        channel[0].send(1, new byte[] {3}, 0, 1);
      }
      Tests.sleepUntil(() -> sum.get() == 300);
    }
    channel[0].close();
    assertThat(threads).hasSize(1).doesNotContain(Thread.currentThread());
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
  }
}
