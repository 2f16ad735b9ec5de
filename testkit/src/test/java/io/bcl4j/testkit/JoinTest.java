package io.bcl4j.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.serialization.Codecs;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs inside another engine, which threads play here. */
class JoinTest {
  /** An all-gather whose texts come in the order of arrival. */
  private static Function<String, List<String>> engine(int size) {
    List<String> arriving = new CopyOnWriteArrayList<>();
    AtomicReference<List<String>> all = new AtomicReference<>();
    CyclicBarrier barrier =
        new CyclicBarrier(
            size,
            () -> {
              all.set(List.copyOf(arriving));
              arriving.clear();
            });
    return text -> {
      arriving.add(text);
      try {
        barrier.await();
      } catch (Exception e) {
        throw new IllegalStateException(e);
      }
      return all.get();
    };
  }

  private static List<CompletableFuture<Long>> start(int[] ranks, ToLongFunction<Bcl> program) {
    Function<String, List<String>> allGather = engine(ranks.length);
    return IntStream.of(ranks)
        .mapToObj(
            rank ->
                CompletableFuture.supplyAsync(
                    () -> {
                      try (Bcl bcl = Bcl.join(rank, ranks.length, allGather)) {
                        assertThat(bcl.rank()).isEqualTo(rank);
                        return program.applyAsLong(bcl);
                      }
                    },
                    task -> Thread.ofPlatform().daemon().start(task)))
        .toList();
  }

  private static long count(Bcl bcl) {
    long word = bcl.allAllocate(Codecs.LONG, 1).getFirst().address();
    bcl.memory().getAndAdd(word, 1);
    bcl.barrier();
    return bcl.memory().load(word);
  }

  @Test
  void jobsRunSideBySideAndInTurnAndLeaveNoThread() throws InterruptedException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    for (int round = 0; round < 3; round++) {
      var three = start(new int[] {2, 0, 1}, JoinTest::count);
      var one = start(new int[] {0}, JoinTest::count);
      assertThat(three).extracting(CompletableFuture::join).containsOnly(3L);
      assertThat(one).extracting(CompletableFuture::join).containsOnly(1L);
    }
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (!before.contains(thread) && thread.getName().startsWith("bcl-")) {
        assertThat(thread.join(Duration.ofSeconds(30))).as(thread.getName()).isTrue();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aTaskThatThrowsFailsItsJobAndNotTheNext(int victim) {
    var ranks =
        start(
            new int[] {0, 1},
            bcl -> {
              if (bcl.rank() == victim) {
                throw new ArithmeticException();
              }
              return count(bcl);
            });

    assertThatThrownBy(ranks.get(victim)::join).hasCauseInstanceOf(ArithmeticException.class);
    assertThatThrownBy(ranks.get(1 - victim)::join)
        .hasMessageContaining("rank " + victim + " of 2");
    assertThat(start(new int[] {0, 1}, JoinTest::count))
        .extracting(CompletableFuture::join)
        .containsOnly(2L);
  }

  @Test
  void wrongNumbersAreRefusedOnAllRanks() {
    for (int[] numbers : new int[][] {{0, 0}, {1, 1}, {0, 1, 1}}) {
      for (var rank : start(numbers, JoinTest::count)) {
        assertThatThrownBy(rank::join)
            .hasCauseInstanceOf(JobFailedException.class)
            .hasMessageContaining("Bcl.join");
      }
    }
    assertThatIllegalArgumentException().isThrownBy(() -> Bcl.join(2, 2, List::of));
  }
}
