package io.bcl4j.containers;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.containers.queue.Counters;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

class FastQueueTest {
  @RankTest
  void losesNothingOverManyPhasesWithRefusals(Bcl bcl) {
    long before = Tests.bytesInUse(bcl);
    phases(bcl, Codecs.INT, n -> n, 0);
    phases(bcl, Codecs.INT, n -> n, (1L << 32) - 30);
    phases(bcl, Codecs.STRING, n -> "item " + n + "!".repeat(n % 7 == 0 ? 5000 : 0), 0);
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
  }

  private static <T> void phases(Bcl bcl, Codec<T> codec, IntFunction<T> item, long start) {
    int capacity = 13;
    List<T> inside = new ArrayList<>();
    try (FastQueue<T> queue = FastQueue.create(bcl, 1, codec, capacity)) {
      Counters.startAt(queue.access, start);
      for (int phase = 0; phase < 16; phase++) {
        int number = phase;
        List<T> moved = Collections.synchronizedList(new ArrayList<>());
        int[] asked = new int[2];
        Tests.inThreads(
            2,
            thread -> {
              int id = (number * bcl.size() + bcl.rank()) * 2 + thread;
              asked[thread] = 1 + new SplittableRandom(id).nextInt(number % 3 == 0 ? 1 : 6);
              List<T> items =
                  IntStream.range(0, asked[thread]).mapToObj(i -> item.apply(id * 10 + i)).toList();
              if (number % 2 == 0) {
                moved.addAll(
                    items.subList(
                        0,
                        items.size() == 1
                            ? queue.offer(items.getFirst()) ? 1 : 0
                            : queue.offerAll(items)));
              } else {
                queue.drainTo(moved, asked[thread]);
              }
            });
        bcl.barrier();
        List<T> all = Tests.union(bcl, codec, moved);
        long possible = phase % 2 == 0 ? capacity - inside.size() : inside.size();
        assertThat(all.size())
            .isEqualTo(Math.min(possible, bcl.allReduce(asked[0] + asked[1], Long::sum)));
        List<T> now = List.copyOf(queue);
        if (phase % 2 == 0) {
          assertThat(now.subList(0, inside.size())).isEqualTo(inside);
          assertThat(now.subList(inside.size(), now.size()))
              .containsExactlyInAnyOrderElementsOf(all);
        } else {
          assertThat(all).containsExactlyInAnyOrderElementsOf(inside.subList(0, all.size()));
          assertThat(now).isEqualTo(inside.subList(all.size(), inside.size()));
        }
        inside = now;
        assertThat(queue.size()).isEqualTo(now.size());
        assertThat(queue.peek()).isEqualTo(now.isEmpty() ? null : now.getFirst());
        bcl.barrier();
      }
    }
  }

  @RankTest
  void theHostSortsWrappedContentsInPlace(Bcl bcl) {
    int each = 1000;
    FastQueue<Integer> queue = FastQueue.create(bcl, 0, Codecs.INT, 3 * each + 7);
    for (int round = 0; round < 3; round++) {
      int[] keys = IntStream.range(-1, each).map(i -> i * 3 + bcl.rank()).toArray();
      assertThat(queue.offerAll(keys, 1, each)).isEqualTo(each);
      bcl.barrier();
      if (bcl.rank() == 0) {
        MemorySegment contents = queue.localSegment();
        int[] sorted = contents.toArray(JAVA_INT);
        Arrays.sort(sorted);
        contents.copyFrom(MemorySegment.ofArray(sorted));
      } else {
        assertThatIllegalStateException()
            .isThrownBy(queue::localSegment)
            .withMessageContaining("host");
      }
      bcl.barrier();
      if (bcl.rank() == 2) {
        int[] popped = new int[4 * each];
        assertThat(queue.drainTo(popped, 0, popped.length)).isEqualTo(3 * each);
        assertThat(popped).startsWith(IntStream.range(0, 3 * each).toArray());
      }
      bcl.barrier();
    }
  }

  @RankTest
  void movesSegmentsAndRefusesWhatDoesNotMatch(Bcl bcl) {
    FastQueue<Double> queue = FastQueue.create(bcl, 2, Codecs.DOUBLE, 6);
    assertThatThrownBy(() -> queue.offerAll(new long[1], 0, 1))
        .isInstanceOf(UnsupportedOperationException.class);
    assertThatThrownBy(() -> queue.offerAll(new double[1], 1, 1))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> queue.offerAll(MemorySegment.ofArray(new byte[9])));
    assertThat(queue.offerAll(MemorySegment.ofArray(new double[] {1.5, 2.5}))).isEqualTo(2);
    queue.migrate(0);
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment target = arena.allocate(16, 8);
      assertThatIllegalArgumentException().isThrownBy(() -> queue.drainTo(target.asReadOnly()));
      assertThat(queue.drainTo(target)).isEqualTo(2);
      assertThat(target.mismatch(MemorySegment.ofArray(new double[] {1.5, 2.5}))).isEqualTo(-1);
    }
    bcl.barrier();
    if (bcl.rank() == 0) {
      FastQueue<Double> local = queue.promising(Promise.LOCAL);
      for (double d = 0; d < 20; d++) {
        assertThat(local.offer(d)).isTrue();
        assertThat(local.poll()).isEqualTo(d);
      }
      local.add(1.0);
      local.clear();
    }
    bcl.barrier();
    assertThat(queue.poll()).isNull();
    assertThatIllegalArgumentException().isThrownBy(() -> FastQueue.create(bcl, 0, Codecs.INT, 0));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FastQueue.create(bcl, bcl.rank(), Codecs.INT, 1));
  }
}
