package io.bcl4j.tasks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

class TaskGraphTest {
  private static TaskGraph<Integer, Long> open(Bcl bcl) {
    return TaskGraph.open(Tasks.open(bcl), Codecs.INT, Codecs.LONG, key -> key % bcl.size());
  }

  private static List<Integer> inputs(int key) {
    return new SplittableRandom(key).ints(Math.min(key, 3), 0, Math.max(key, 1)).boxed().toList();
  }

  private static long mix(List<Long> values) {
    return values.stream().reduce(1L, (a, b) -> 31 * a + b);
  }

  @RankTest
  void aRandomGraphInAnyOrderEqualsItsSerialRun(Bcl bcl) {
    List<Long> expected = new ArrayList<>();
    IntStream.range(0, 200)
        .forEach(key -> expected.add(mix(inputs(key).stream().map(expected::get).toList())));
    try (TaskGraph<Integer, Long> graph = open(bcl)) {
      for (int half = 99 - bcl.rank(); half >= 0; half -= bcl.size()) {
        int key = 2 * half;
        graph.add(
            key,
            inputs(key),
            values -> {
              graph.add(key + 1, inputs(key + 1), TaskGraphTest::mix);
              return mix(values);
            });
      }
      graph.await();
      assertThat(IntStream.range(190, 200).mapToObj(graph::get))
          .isEqualTo(expected.subList(190, 200));
    }
  }

  @RankTest
  void whatCanNeverRunIsNamedOnAllRanks(Bcl bcl) {
    try (TaskGraph<Integer, Long> graph = open(bcl)) {
      Map<String, Runnable> cases = new LinkedHashMap<>();
      cases.put(
          "the task 2 can never run: its input 7 was never added",
          () -> {
            graph.add(1, List.of(2), TaskGraphTest::mix);
            graph.add(2, List.of(7), TaskGraphTest::mix);
          });
      cases.put(
          "the task 3 can never run: its input 4 is in a cycle",
          () -> {
            graph.add(3, List.of(4), TaskGraphTest::mix);
            graph.add(4, List.of(3), TaskGraphTest::mix);
          });
      cases.put(
          "threw java.io.IOException: no (in the task 5)",
          () -> {
            graph.add(6, List.of(5), TaskGraphTest::mix);
            graph.add(
                5,
                List.of(),
                _ -> {
                  throw new IOException("no");
                });
          });
      cases.put(
          "the task 8 was added twice",
          () -> Stream.of(8, 8).forEach(key -> graph.add(key, List.of(), TaskGraphTest::mix)));
      cases.forEach(
          (message, adding) -> {
            if (bcl.rank() == 1) {
              adding.run();
            }
            assertThatThrownBy(graph::await).hasMessageContaining(message);
          });
      assertThatThrownBy(() -> graph.get(6)).isInstanceOf(NoSuchElementException.class);
    }
  }
}
