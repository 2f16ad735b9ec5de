package io.bcl4j.algorithms;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.Distribution;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.CountingBackend;
import io.bcl4j.testkit.RankTest;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Random chains of views, held against streams. */
class ViewsTest {
  /** Composes x -> ax + b, each in 32 bits. It is associative, and not commutative. */
  private static long compose(long f, long g) {
    long factor = (g >> 32) | 1;
    return ((((f >> 32) | 1) * factor) << 32) | (((int) f * factor + g) & 0xFFFF_FFFFL);
  }

  /** The same numbers in all three kinds of view. */
  private record Chain(List<Long> model, LongView longs, DoubleView doubles, View<String> texts) {
    static Chain of(Team team, List<Long> model, Random random) {
      return new Chain(
          model,
          random.nextBoolean()
              ? LongView.of(Cases.array(team, Codecs.LONG, model, random))
              : LongView.ofInts(
                  Cases.array(
                      team, Codecs.INT, model.stream().map(Long::intValue).toList(), random)),
          DoubleView.of(
              Cases.array(
                  team, Codecs.DOUBLE, model.stream().map(Long::doubleValue).toList(), random)),
          View.of(
              Cases.array(
                  team, Codecs.STRING, model.stream().map(String::valueOf).toList(), random)));
    }

    List<Long> each(int count, IntToLongFunction element) {
      return IntStream.range(0, count).mapToLong(element).boxed().toList();
    }

    Chain extend(Team team, Random random) {
      int size = model.size();
      int from = random.nextInt(size / 3 + 1);
      int to = size - random.nextInt(size / 3 + 1);
      int n = random.nextInt(1, 5);
      return switch (random.nextInt(5)) {
        case 0 ->
            new Chain(
                model.subList(from, to),
                longs.range(from, to),
                doubles.range(from, to),
                texts.range(from, to));
        case 1 ->
            new Chain(
                each(Math.ceilDiv(size, n), i -> model.get(i * n)),
                longs.stride(n),
                doubles.stride(n),
                texts.stride(n));
        case 2 ->
            new Chain(
                each(size, i -> n - model.get(i)),
                doubles.mapToLong(x -> (long) (n - x)),
                texts.mapToDouble(x -> n - Long.parseLong(x)),
                longs.mapToObj(Codecs.LONG, x -> n - x).map(Codecs.STRING, String::valueOf));
        case 3 ->
            new Chain(
                each(Math.max(size - n + 1, 0), i -> model.get(i) - 2 * model.get(i + n - 1)),
                longs.overlap(n, w -> w[0] - 2 * w[n - 1]),
                doubles.overlap(n, w -> w[0] - 2 * w[n - 1]),
                texts
                    .overlap(n)
                    .map(
                        Codecs.STRING,
                        w ->
                            "" + (Long.parseLong(w.getFirst()) - 2 * Long.parseLong(w.getLast()))));
        default -> {
          Chain other = of(team, random.longs(size, 0, 9).boxed().toList(), random);
          yield new Chain(
              each(size, i -> model.get(i) - other.model.get(i)),
              longs.zip(other.longs, (a, b) -> a - b),
              doubles.zip(other.doubles, (a, b) -> a - b),
              texts.zip(
                  other.texts,
                  Codecs.STRING,
                  (a, b) -> "" + (Long.parseLong(a) - Long.parseLong(b))));
        }
      };
    }

    LongStream stream() {
      return model.stream().mapToLong(n -> n);
    }
  }

  private static Chain chain(Team team, Random random) {
    Chain chain = Chain.of(team, Cases.numbers(random), random);
    for (int links = random.nextInt(4); links > 0; links--) {
      chain = chain.extend(team, random);
    }
    return chain;
  }

  @RankTest(ranks = 5)
  void reading(Bcl bcl) {
    Cases.onEachTeam(
        bcl,
        8,
        (team, random) -> {
          Chain c = chain(team, random);
          long bar = random.nextInt(50);
          int k = random.nextInt(400) / random.nextInt(1, 50);
          long count = c.stream().filter(x -> x > bar).count();
          OptionalLong first =
              LongStream.range(0, c.model.size())
                  .filter(i -> c.model.get((int) i) > bar)
                  .findFirst();
          List<Long> top = c.model.stream().sorted(Comparator.reverseOrder()).limit(k).toList();
          List<String> texts = c.model.stream().map(String::valueOf).toList();
          long[] seen = {0};
          c.longs.forEach(x -> seen[0] += x);
          c.doubles.forEach(x -> seen[0] += (long) x);
          c.texts.forEach(x -> seen[0] += Long.parseLong(x));

          assertThat(List.of(c.longs.length(), c.doubles.length(), c.texts.length()))
              .containsOnly((long) c.model.size());
          assertThat(team.allReduce(seen[0], Long::sum)).isEqualTo(3 * c.stream().sum());
          assertThat(
                  team.allReduce(
                      c.longs.localStream().sum()
                          + (long) c.doubles.localStream().sum()
                          + c.texts.localStream().mapToLong(Long::parseLong).sum(),
                      Long::sum))
              .isEqualTo(3 * c.stream().sum());
          assertThat(
                  List.of(
                      c.longs.sum(),
                      (long) c.doubles.sum(),
                      c.texts.mapToLong(Long::parseLong).sum()))
              .containsOnly(c.stream().sum());
          assertThat(
                  List.of(
                      c.longs.count(x -> x > bar),
                      c.doubles.count(x -> x > bar),
                      c.texts.count(x -> Long.parseLong(x) > bar)))
              .containsOnly(count);
          assertThat(
                  List.of(
                      c.longs.findIndex(x -> x > bar),
                      c.doubles.findIndex(x -> x > bar),
                      c.texts.findIndex(x -> Long.parseLong(x) > bar)))
              .containsOnly(first);
          assertThat(c.longs.map(x -> x * 0x3_0000_0007L).reduce(0, ViewsTest::compose))
              .isEqualTo(c.stream().map(x -> x * 0x3_0000_0007L).reduce(0, ViewsTest::compose));
          assertThat(c.doubles.reduce(-1, (_, b) -> b))
              .isEqualTo((double) c.stream().reduce(-1, (_, b) -> b));
          assertThat(c.texts.reduce("", String::concat)).isEqualTo(String.join("", texts));
          assertThat(Arrays.stream(c.longs.top(k)).boxed().toList()).isEqualTo(top);
          assertThat(Arrays.stream(c.doubles.top(k)).mapToObj(x -> (long) x).toList())
              .isEqualTo(top);
          assertThat(c.texts.top(k, Comparator.comparingInt(String::length)))
              .isEqualTo(
                  texts.stream()
                      .sorted(Comparator.comparingInt(String::length).reversed())
                      .limit(k)
                      .toList());
        });
  }

  @RankTest(ranks = 5)
  void writing(Bcl bcl) {
    Cases.onEachTeam(
        bcl,
        6,
        (team, random) -> {
          Chain c = chain(team, random);
          int size = c.model.size();
          List<Long> even = c.model.stream().filter(x -> x % 2 == 0).toList();
          assertThat(Cases.contents(c.longs.filter(x -> x % 2 == 0))).isEqualTo(even);
          assertThat(
                  Cases.contents(c.doubles.filter(x -> x % 2 == 0)).stream()
                      .map(Double::longValue)
                      .toList())
              .isEqualTo(even);
          assertThat(Cases.contents(c.texts.filter(x -> Long.parseLong(x) % 2 == 0)))
              .isEqualTo(even.stream().map(String::valueOf).toList());

          Chain all = Chain.of(team, Collections.nCopies(2 * size + 1, 0L), random);
          Chain odd =
              new Chain(
                  List.of(),
                  all.longs.range(1, 2 * size + 1).stride(2),
                  all.doubles.range(1, 2 * size + 1).stride(2),
                  all.texts.range(1, 2 * size + 1).stride(2));
          all.longs.fill(7);
          all.doubles.fill(7);
          all.texts.fill("7");
          c.longs.copyTo(odd.longs);
          odd.longs.scan(Long::sum, odd.longs);
          c.doubles.scan(Double::sum, odd.doubles);
          c.texts.copyTo(odd.texts);
          odd.texts.scan((a, b) -> "" + (Long.parseLong(a) + Long.parseLong(b)), odd.texts);

          long[] sums = c.stream().toArray();
          Arrays.parallelPrefix(sums, Long::sum);
          List<Long> expected = c.each(2 * size + 1, i -> i % 2 == 0 ? 7 : sums[i / 2]);
          for (LongView written :
              List.of(
                  all.longs,
                  all.doubles.mapToLong(x -> (long) x),
                  all.texts.mapToLong(Long::parseLong))) {
            assertThat(Cases.contents(written.toDArray())).isEqualTo(expected);
          }
        });
  }

  @RankTest(ranks = 5)
  void entries(Bcl bcl) {
    Cases.onEachTeam(
        bcl,
        2,
        (team, random) -> {
          Map<Long, String> model =
              Cases.numbers(random).stream()
                  .distinct()
                  .collect(Collectors.toMap(n -> n, String::valueOf));
          DHashMap<Long, String> map = DHashMap.create(team, Codecs.LONG, Codecs.STRING, 10);
          map.putAll(team.rank() == 0 ? model : Map.of());
          View<Map.Entry<Long, String>> view = View.entries(map);
          List<Map.Entry<Long, String>> all = Cases.contents(view.toDArray());

          assertThat(Set.copyOf(all)).hasSize(all.size()).isEqualTo(model.entrySet());
          assertThat(view.top(3, Map.Entry.comparingByKey()))
              .isEqualTo(
                  all.stream()
                      .sorted(Map.Entry.<Long, String>comparingByKey().reversed())
                      .limit(3)
                      .toList());
          assertThat(
                  view.stride(3)
                      .mapToLong(Map.Entry::getKey)
                      .zip(LongView.indices(team, Math.ceilDiv(all.size(), 3)), (a, b) -> a * b)
                      .sum())
              .isEqualTo(
                  IntStream.range(0, all.size())
                      .filter(i -> i % 3 == 0)
                      .mapToLong(i -> all.get(i).getKey() * (i / 3))
                      .sum());
          assertThatThrownBy(() -> view.overlap(2))
              .isInstanceOf(UnsupportedOperationException.class);
          map.put(-1000L, "");
          assertThatThrownBy(() -> view.count(_ -> true)).hasMessageContaining("has changed");
        });
  }

  @RankTest
  void aFunctionThatThrowsFailsTheCallOnAllRanksAndNotTheJob(Bcl bcl) {
    LongView numbers = LongView.of(LongView.indices(bcl, 30).toDArray());
    LongView failing = numbers.map(x -> 1 / (x - 29));
    for (Runnable call :
        List.<Runnable>of(
            failing::sum,
            failing::toDArray,
            () -> failing.copyTo(numbers),
            () -> numbers.reduce(-1, (a, b) -> b / (a + 1)),
            () -> numbers.scan((a, b) -> a / (b - 29), numbers))) {
      Throwable thrown = catchThrowable(call::run);
      assertThat(thrown).hasMessageContaining("ArithmeticException");
      assertThat(bcl.allReduce(thrown.getCause() instanceof ArithmeticException ? 1 : 0, Long::sum))
          .isPositive();
      numbers.indices().copyTo(numbers);
    }
    assertThat(numbers.sum()).isEqualTo(435);
  }

  @RankTest
  void whatWouldGiveAWrongResultIsRefused(Bcl bcl) {
    LongView numbers = LongView.of(LongView.indices(bcl, 10).toDArray());

    assertThatIllegalArgumentException()
        .isThrownBy(() -> numbers.range(0, 9).copyTo(numbers.range(1, 10)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> numbers.overlap(2, w -> w[1]).copyTo(numbers.range(0, 9)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> numbers.zip(numbers.stride(2), Long::sum));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> numbers.range(0, bcl.rank()).sum())
        .withMessageContaining("same arguments");
    assertThatThrownBy(() -> numbers.map(x -> x).fill(1))
        .isInstanceOf(UnsupportedOperationException.class);
    numbers.range(0, 5).copyTo(numbers.range(5, 10));
    numbers.stride(2).copyTo(numbers.range(1, 10).stride(2));
    assertThat(Cases.contents(numbers.toDArray()))
        .containsExactly(0L, 0L, 2L, 2L, 4L, 4L, 1L, 1L, 3L, 3L);
  }

  @RankTest
  void differentAlgorithmsAreRejectedBeforeAnythingIsWritten(Bcl bcl) {
    LongView numbers = LongView.of(LongView.indices(bcl, 10).toDArray());
    Runnable call = bcl.rank() == 0 ? numbers::sum : () -> numbers.fill(0);

    assertThatIllegalArgumentException()
        .isThrownBy(call::run)
        .withMessageContaining("same arguments");
    assertThat(numbers.sum()).isEqualTo(45);
  }

  @RankTest
  void toDArrayRunsEachFunctionOnce(Bcl bcl) {
    long[] calls = {0};
    LongView numbers = LongView.indices(bcl, 7000).map(i -> i + Math.min(calls[0]++, 0));
    numbers.toDArray().close();
    numbers.mapToDouble(i -> i).toDArray().close();
    numbers.mapToObj(Codecs.STRING, i -> "" + calls[0]++).toDArray().close();

    assertThat(bcl.allReduce(calls[0], Long::sum)).isEqualTo(4 * 7000);
  }

  @RankTest(ranks = 2)
  void windowsMayBeWiderThanABlockAndFarApart(Bcl bcl) {
    int width = 2 * Indices.MOST + 3;
    LongView numbers = LongView.indices(bcl, 30_000);
    for (int step : new int[] {700, width, 5000}) {
      List<Long> expected =
          LongStream.iterate(0, i -> i + width <= 30_000, i -> i + step)
              .map(i -> LongStream.range(i, i + width).sum())
              .boxed()
              .toList();
      LongView ofWords = numbers.overlap(width, window -> Arrays.stream(window).sum());
      LongView ofObjects =
          numbers
              .mapToObj(Codecs.LONG, i -> i)
              .overlap(width)
              .mapToLong(window -> window.stream().mapToLong(n -> n).sum());
      assertThat(Cases.contents(ofWords.stride(step).toDArray())).isEqualTo(expected);
      assertThat(Cases.contents(ofObjects.stride(step).toDArray())).isEqualTo(expected);
    }
  }

  @RankTest
  void largePartialResultsAreCombinedInOrderAlsoAfterAFailure(Bcl bcl) {
    List<String> parts = List.of("a".repeat(200_000), "b", "c".repeat(200_000));
    View<String> view = LongView.indices(bcl, 3).mapToObj(Codecs.STRING, i -> parts.get((int) i));
    DArray<String> sums = DArray.create(bcl, Codecs.STRING, 3);
    assertThatThrownBy(() -> view.reduce("", (a, b) -> bcl.rank() == 1 ? b.substring(-1) : a + b))
        .hasMessageContaining("rank 1 failed");
    view.scan(String::concat, View.of(sums));

    assertThat(view.reduce("", String::concat).equals(String.join("", parts))).isTrue();
    assertThat(sums.get(2).equals(String.join("", parts))).isTrue();
  }

  @Test
  void aReductionTakesFewCollectives() {
    CollectiveCounter counter = new CollectiveCounter();
    Bcl.run(
        3,
        counter,
        bcl -> {
          LongView numbers = LongView.of(DArray.create(bcl, Codecs.LONG, 100));
          View<String> texts = numbers.mapToObj(Codecs.STRING, String::valueOf);

          assertThat(counter.count(numbers::sum)).isEqualTo(3);
          assertThat(counter.count(numbers.mapToDouble(x -> x)::sum)).isEqualTo(3);
          assertThat(counter.count(() -> texts.count(String::isEmpty))).isEqualTo(3);
          assertThat(counter.count(() -> texts.findIndex(String::isEmpty))).isEqualTo(3);
          assertThat(counter.count(() -> numbers.top(3))).isEqualTo(4);
          assertThat(counter.count(() -> numbers.fill(1))).isEqualTo(4);
          assertThat(counter.count(() -> numbers.reduce(0, Math::max))).isEqualTo(5);
          assertThat(counter.count(() -> texts.reduce("", String::concat))).isEqualTo(5);
        });
  }

  @Test
  void eachRankReadsItsOwnShare() {
    CountingBackend counting = new CountingBackend();
    Bcl.run(
        3,
        counting,
        bcl -> {
          for (Distribution distribution : List.of(Distribution.block(), Distribution.cyclic())) {
            LongView view =
                LongView.of(DArray.create(bcl, Codecs.LONG, 300_000, distribution))
                    .range(5, 299_000)
                    .map(x -> x + 1);
            assertThat(counting.measure(bcl, view::sum).bytes()).isLessThan(10_000);
          }
        });
  }
}
