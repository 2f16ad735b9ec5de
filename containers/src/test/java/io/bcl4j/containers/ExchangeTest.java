package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ExchangeTest {
  @Test
  void aSubTeamsFlushEndsWhileItsMembersAnswerAnOutsider() {
    AtomicBoolean flushed = new AtomicBoolean();
    Bcl.run(
        3,
        bcl -> {
          Team pair = bcl.split(bcl.rank() / 2, 0);
          try (Exchange<Integer> rally =
                  Exchange.open(
                      bcl,
                      Codecs.INT,
                      (from, self) -> {
                        if (!flushed.get()) {
                          self.send(from, bcl.rank());
                        }
                      });
              Exchange<Integer> inner = Exchange.open(pair, Codecs.INT, (_, _) -> {})) {
            if (bcl.rank() < 2) {
              IntStream.range(0, 50_000).forEach(_ -> rally.send(2, bcl.rank()));
              IntStream.range(0, 20).forEach(_ -> inner.flush());
              flushed.set(true);
            }
            bcl.barrier();
            assertThat(flushed).isTrue();
          }
        });
  }

  @SuppressWarnings("ArrayRecordComponent") // Items are never compared.
  record Numbered(int sender, int number, byte[] padding) {}

  record Nothing() {}

  @RankTest
  void allSendToAllMoreThanTheInboxesHoldAndInOrder(Bcl bcl) {
    int each = 600;
    int[] next = new int[bcl.size()];
    try (Exchange<Numbered> exchange =
        Exchange.open(
            bcl,
            Codecs.of(Numbered.class),
            (item, _) -> assertThat(item.number()).isEqualTo(next[item.sender()]++))) {
      for (int i = 0; i < each; i++) {
        for (int rank = 0; rank < bcl.size(); rank++) {
          exchange.send(rank, new Numbered(bcl.rank(), i, new byte[i % 100 == 0 ? 400_000 : 5000]));
        }
      }
    }
    assertThat(next).containsOnly(each);
  }

  @RankTest
  void finishWaitsForChainsAndTreesOfHandlers(Bcl bcl) {
    long[] handled = {0};
    Exchange<Integer> exchange =
        Exchange.open(
            bcl,
            Codecs.INT,
            (left, self) -> {
              handled[0]++;
              for (int child = 1; child <= (left > 0 ? 2 : left < 0 ? 1 : 0); child++) {
                self.send((bcl.rank() + child) % bcl.size(), left - Integer.signum(left));
              }
            });
    if (bcl.rank() == 1) {
      exchange.send(0, -100);
    }
    exchange.flush();
    assertThat(bcl.allReduce(handled[0], Long::sum)).isEqualTo(101);
    handled[0] = 0;
    bcl.barrier();
    exchange.send(bcl.rank(), 20);
    exchange.close();
    assertThat(bcl.allReduce(handled[0], Long::sum)).isEqualTo(bcl.size() * ((1L << 21) - 1));
    assertThatIllegalStateException().isThrownBy(() -> exchange.send(0, 0));
  }

  @RankTest
  void roundsDoNotOvertakeEachOther(Bcl bcl) {
    List<Integer> received = new ArrayList<>();
    Exchange<byte[]> exchange =
        Exchange.open(bcl, Codecs.BYTES, (item, _) -> received.add((int) item[0]));
    for (int round = 0; round < 20; round++) {
      byte[] fillsABatch = new byte[140_000];
      fillsABatch[0] = (byte) round;
      exchange.send((bcl.rank() + 1) % bcl.size(), fillsABatch);
      exchange.flush();
      assertThat(received).containsExactly(round);
      received.clear();
    }
  }

  @RankTest
  void aRankThatWaitsOnAQueueStillReceives(Bcl bcl) throws InterruptedException {
    CircularQueue<Integer> done = CircularQueue.create(bcl, 0, Codecs.INT, 1);
    long[] bytes = {0};
    try (Exchange<byte[]> exchange =
        Exchange.open(bcl, Codecs.BYTES, (item, _) -> bytes[0] += item.length)) {
      if (bcl.rank() == 1) {
        for (int i = 0; i < 100; i++) {
          exchange.send(0, new byte[100_000]);
        }
        done.put(1);
      } else if (bcl.rank() == 0) {
        assertThat(done.take()).isOne();
      }
    }
    assertThat(bytes[0]).isEqualTo(bcl.rank() == 0 ? 10_000_000 : 0);
  }

  @RankTest
  void badItemsAndHandlersLoseNothingElse(Bcl bcl) {
    List<String> received = new ArrayList<>();
    Exchange<List<String>> exchange =
        Exchange.open(
            bcl,
            Codecs.listOf(Codecs.STRING),
            (item, self) -> {
              if (item.isEmpty()) {
                self.flush();
              }
              received.addAll(item);
            });
    exchange.send(bcl.rank(), List.of("before"));
    assertThatNullPointerException()
        .isThrownBy(() -> exchange.send(bcl.rank(), Arrays.asList("half", null)));
    assertThatIllegalArgumentException().isThrownBy(() -> exchange.send(3, List.of()));
    exchange.send(2, List.of());
    exchange.send(bcl.rank(), List.of("after"));
    assertThatIllegalStateException()
        .isThrownBy(exchange::flush)
        .withMessageContainingAll("rank 2", "a handler may not");
    assertThat(received).containsExactly("before", "after");
  }

  @RankTest
  void aHandlerMayUseAMapThatIsBeingResized(Bcl bcl) {
    int count = Tests.scaled(bcl, 40_000);
    DLongMap map = DLongMap.create(bcl, 0);
    try (Exchange<long[]> exchange =
        Exchange.open(bcl, Codecs.LONGS, (item, _) -> map.addTo(item[0], 1))) {
      for (int i = 0; i < count && bcl.rank() == 1; i++) {
        exchange.send(0, new long[20]);
      }
      map.resize(100);
    }
    assertThat(map.getOrDefault(0, 0)).isEqualTo(count);
  }

  @RankTest
  void handlersOnTwoThreadsMaySendToEachOthersExchange(Bcl bcl) {
    int count = 2000;
    AtomicLong arrived = new AtomicLong();
    List<Exchange<byte[]>> both = new ArrayList<>();
    for (int other : new int[] {1, 0}) {
      both.add(
          Exchange.open(
              bcl,
              Codecs.BYTES,
              (item, _) -> {
                if (item.length > 1) {
                  both.get(other).send(0, new byte[1]);
                } else {
                  arrived.incrementAndGet();
                }
              }));
    }
    Tests.inThreads(
        2,
        thread -> {
          for (int i = 0; i < count; i++) {
            both.get(thread).send(i % bcl.size(), new byte[1000]);
          }
        });
    both.forEach(Exchange::flush);
    both.forEach(Exchange::flush);
    assertThat(bcl.allReduce(arrived.get(), Long::sum)).isEqualTo(2L * count * bcl.size());
  }

  @RankTest(ranks = 4)
  @RunOn("shm")
  void noHandlerRunsForALaterItemBeforeOpenHasReturned(Bcl bcl) {
    byte[] wholeBatch = new byte[130 << 10];
    int[] early = {0};
    for (int round = 0; round < 100; round++) {
      boolean[] bothOpen = {false};
      try (var first = Exchange.open(bcl, Codecs.BYTES, (_, _) -> early[0] += bothOpen[0] ? 0 : 1);
          var _ = Exchange.open(bcl, Codecs.BYTES, (_, _) -> {})) {
        bothOpen[0] = true;
        for (int rank = 0; rank < bcl.size(); rank++) {
          first.send(rank, wholeBatch);
        }
      }
    }
    assertThat(early[0]).isZero();
  }

  @RankTest
  void itemsOfNoBytesAreCounted(Bcl bcl) {
    int[] count = {0};
    try (Exchange<Nothing> exchange =
        Exchange.open(bcl, Codecs.of(Nothing.class), (_, _) -> count[0]++)) {
      exchange.send(0, new Nothing());
    }
    assertThat(count[0]).isEqualTo(bcl.rank() == 0 ? bcl.size() : 0);
  }
}
