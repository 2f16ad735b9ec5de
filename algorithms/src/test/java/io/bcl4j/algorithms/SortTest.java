package io.bcl4j.algorithms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.Team;
import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SortTest {
  private static <T> void check(
      Team team, Codec<T> codec, List<T> values, Comparator<? super T> order, Random random) {
    try (DArray<T> array = Cases.array(team, codec, values, random)) {
      Algorithms.sort(array, order);
      assertThat(Cases.contents(array)).isEqualTo(values.stream().sorted(order).toList());
      for (T key : values.subList(0, Math.min(2, values.size()))) {
        assertThat(Algorithms.lowerBound(array, key, order))
            .isEqualTo(values.stream().filter(x -> order.compare(x, key) < 0).count());
        assertThat(Algorithms.upperBound(array, key, order))
            .isEqualTo(values.stream().filter(x -> order.compare(x, key) <= 0).count());
      }
    }
  }

  @RankTest(ranks = 5)
  void equalsTheStableSortOfAStream(Bcl bcl) {
    double[] odd = {Double.NaN, -0.0, 0.0, Double.NEGATIVE_INFINITY};
    String[] letters = {"", " ", "a", "\0", "é", "ÿ", "€", "\uFFFF", "😀", "     "};
    Cases.onEachTeam(
        bcl,
        5,
        (team, random) -> {
          List<Long> numbers = Cases.numbers(random);
          check(
              team,
              Codecs.LONG,
              numbers.stream().map(n -> n * 0x9E37_79B9_7F4A_7C15L).toList(),
              Comparator.naturalOrder(),
              random);
          check(
              team,
              Codecs.INT,
              numbers.stream().map(Long::intValue).toList(),
              Comparator.naturalOrder(),
              random);
          check(
              team,
              Codecs.DOUBLE,
              numbers.stream().map(n -> n % 5 == 0 ? odd[(int) (n & 3)] : n / 3.0).toList(),
              Comparator.naturalOrder(),
              random);
          check(team, Codecs.LONG, numbers, Comparator.comparingLong(n -> n % 3), random);
          check(
              team,
              Codecs.STRING,
              numbers.stream()
                  .map(
                      n ->
                          random
                              .ints(n & 7, 0, letters.length / (1 + (int) (n >> 3 & 1)))
                              .mapToObj(i -> letters[i])
                              .collect(Collectors.joining()))
                  .toList(),
              Comparator.naturalOrder(),
              random);
        });
  }

  @RankTest(ranks = 5)
  void staysBalancedWhenMostKeysAreEqual(Bcl bcl) {
    for (Comparator<Long> order :
        List.<Comparator<Long>>of(Comparator.naturalOrder(), Long::compare)) {
      DArray<Long> array = LongView.indices(bcl, 20_000).map(i -> i % 50 == 0 ? -i : 7).toDArray();
      assertThat(Algorithms.sortAndCount(array, order)).isBetween(3500L, 4500L);
    }
  }

  @Test
  @Tag("long")
  void aRankWithoutRoomForItsPartFailsTheJob() throws Exception {
    LocalJob.Result result =
        LocalJob.of(Lopsided.class).environment("BCL_SEGMENT_SIZE", "24m").run();
    assertThat(result.exitCode()).isNotZero();
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).contains("cannot write its part of a sorted array back");
  }

  /** The long strings fit while they are spread, and not once they are sorted. */
  public static class Lopsided {
    public static void main(String[] arguments) {
      try (Bcl bcl = Bcl.init()) {
        DArray<String> array =
            DArray.collect(
                bcl,
                Codecs.STRING,
                IntStream.range(0, 28_000)
                    .mapToObj(i -> (i % 2 == 0 ? "a" : "b".repeat(1000)) + i));
        try {
          Algorithms.sort(array);
        } catch (OutOfGlobalMemoryException e) {
          System.out.println("The program would go on with a damaged array.");
        }
      }
    }
  }

  @RankTest
  void aComparatorThatThrowsLeavesTheArrayAsItWas(Bcl bcl) {
    DArray<String> array =
        LongView.indices(bcl, 30_000)
            .mapToObj(Codecs.STRING, i -> "" + i * 7919 % 30_000)
            .toDArray();
    List<String> before = Cases.contents(array);
    for (int calls : new int[] {10, 100_000, 150_000}) {
      int[] left = {bcl.rank() == 1 ? calls : -1};
      assertThatThrownBy(
              () -> Algorithms.sort(array, (a, b) -> a.compareTo(b) / (left[0]-- == 0 ? 0 : 1)))
          .hasMessageContaining("ArithmeticException");
      assertThat(Cases.contents(array)).isEqualTo(before);
    }
  }
}
