package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.Cost;
import io.bcl4j.testkit.CountingBackend;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Keys, values and elements are equal when their bytes are, in every method. */
class EqualityTest {
  @SuppressWarnings("ArrayRecordComponent") // That is the point.
  record Wrapped(int[] numbers) {}

  @RankTest(ranks = 1)
  @RunOn("shm")
  void arraysAndWhatHoldsThemAreComparedByTheirContents(Bcl bcl) {

    checkAll(bcl, Codecs.BYTES, n -> new byte[] {(byte) n});
    checkAll(bcl, Codecs.of(Wrapped.class), n -> new Wrapped(new int[] {n}));
    checkAll(bcl, Codecs.listOf(Codecs.INTS), n -> Collections.nCopies(n, new int[0]));
    checkAll(bcl, Codecs.DOUBLE, n -> n == 0 ? Double.NaN : n);
  }

  private static <T> void checkAll(Bcl bcl, Codec<T> codec, IntFunction<T> item) {
    Function<int[], List<T>> items = numbers -> IntStream.of(numbers).mapToObj(item).toList();
    List<T> three = items.apply(new int[] {0, 1, 2});
    DHashMap<T, T> map = DHashMap.create(bcl, codec, codec, 0);
    DHashMap<T, T> copy = DHashMap.create(bcl, codec, codec, 99);
    Map<T, T> onHeap = new HashMap<>();
    three.forEach(each -> onHeap.put(each, each));
    copy.putAll(onHeap);
    Runnable refill = () -> map.putAll(onHeap);

    refill.run();
    assertThat(map.equals(copy) && map.equals(onHeap) && map.hashCode() == copy.hashCode())
        .isTrue();
    assertThat(map.keySet().equals(copy.keySet()) && map.entrySet().equals(onHeap.entrySet()))
        .isTrue();
    assertThat(map.keySet().hashCode()).isEqualTo(copy.keySet().hashCode());
    assertThat(map.keySet().equals(new HashSet<>(items.apply(new int[] {0, 1, 1})))).isFalse();
    assertThat(new HashSet<>(map.entrySet())).isEqualTo(new HashSet<>(copy.entrySet()));
    Map<T, T> found = map.getAll(items.apply(new int[] {1, 1, 5}));
    assertThat(found.size() == 1 && found.containsKey(item.apply(1))).isTrue();
    copy.put(item.apply(2), item.apply(3));
    assertThat(map.equals(copy)).isFalse();
    assertThat(map.entrySet().retainAll(copy.entrySet()) && map.size() == 2).isTrue();

    CircularQueue<T> queue = CircularQueue.create(bcl, 0, codec, 3);
    for (Collection<T> view : List.of(map.keySet(), map.values(), queue)) {
      for (Function<List<T>, Collection<T>> form :
          List.<Function<List<T>, Collection<T>>>of(ArrayList::new, HashSet::new)) {
        Function<int[], Collection<T>> of = items.andThen(form);
        refill.run();
        queue.clear();
        queue.addAll(three);
        assertThat(view.containsAll(of.apply(new int[] {2, 0, 0}))).isTrue();
        assertThat(view.containsAll(of.apply(new int[] {2, 3}))).isFalse();
        assertThat(view.retainAll(of.apply(new int[] {0, 1, 2}))).isFalse();
        assertThat(view.retainAll(of.apply(new int[] {1, 2, 3}))).isTrue();
        assertThat(view.removeAll(of.apply(new int[] {2, 3, 4, 5}))).isTrue();
        assertThat(view.size() == 1 && view.contains(item.apply(1))).isTrue();
      }
    }

    FastQueue<T> fast = FastQueue.create(bcl, 0, codec, 3);
    fast.addAll(three);
    bcl.barrier();
    assertThat(fast.containsAll(three) && !fast.retainAll(three) && !fast.remove(item.apply(3)))
        .isTrue();
    assertThatThrownBy(() -> fast.remove(item.apply(1)))
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @RankTest(ranks = 1)
  @RunOn("shm")
  void aSetOfOrdinaryValuesKeepsItsOwnRule(Bcl bcl) {
    DHashMap<String, Integer> map = DHashMap.create(bcl, Codecs.STRING, Codecs.INT, 0);
    map.putAll(Map.of("a", 1, "b", 2));
    assertThat(map.hashCode()).isEqualTo(Map.of("a", 1, "b", 2).hashCode());
    Set<String> anyCase = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    anyCase.add("A");
    map.keySet().retainAll(anyCase);
    assertThat(map).isEqualTo(Map.of("a", 1));
  }

  /** Counts how often a codec is called, which a quadratic method would do millions of times. */
  private record Counted(AtomicLong calls) implements Codec<Integer> {
    @Override
    public void encode(Integer value, ByteWriter out) {
      out.writeInt(value);
    }

    @Override
    public Integer decode(ByteReader in) {
      calls.incrementAndGet();
      return in.readInt();
    }

    @Override
    public int fixedSize() {
      return Integer.BYTES;
    }
  }

  @Test
  void bulkMethodsTakeLinearTime() {
    CountingBackend counting = new CountingBackend();
    Bcl.run(
        2,
        counting,
        bcl -> {
          int n = 4000;
          Counted codec = new Counted(new AtomicLong());
          CircularQueue<Integer> queue = CircularQueue.create(bcl, 1, codec, n);
          DHashMap<Integer, Integer> map = DHashMap.create(bcl, codec, codec, n);
          List<Integer> all =
              new ArrayList<>(IntStream.range(0, n).boxed().toList()) {
                @Override
                public boolean contains(Object each) {
                  throw new AssertionError("a list was searched");
                }
              };
          if (bcl.rank() == 1) {
            return;
          }
          queue.addAll(all);
          Cost cost = counting.measure(bcl, () -> queue.removeIf(i -> i % 2 == 1));
          assertThat(cost.roundTrips()).isLessThan(30);
          assertThat(queue)
              .containsExactlyElementsOf(all.stream().filter(i -> i % 2 == 0).toList());
          queue.clear();
          queue.addAll(all);
          for (Collection<Integer> view : List.of(queue, map.keySet(), map.values())) {
            all.forEach(i -> map.put(i, i));
            codec.calls().set(0);
            assertThat(view.containsAll(all) && !view.retainAll(all) && view.removeAll(all))
                .isTrue();
            assertThat(view).isEmpty();
            assertThat(codec.calls()).hasValueLessThan(20L * n);
          }
        });
  }

  /** Equal by its number alone, though its name is stored too. */
  record Numbered(int number, String name) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Numbered that && number == that.number;
    }

    @Override
    public int hashCode() {
      return number;
    }
  }

  @RankTest
  void bytesDecideWhereEqualsIsFinerOrCoarser(Bcl bcl) {
    Codec<String> lower = Tests.textAs(text -> text.toLowerCase(Locale.ROOT), text -> text);
    CircularQueue<String> queue = CircularQueue.create(bcl, 0, lower, 4);
    DHashMap<Numbered, String> map = DHashMap.create(bcl, Codecs.of(Numbered.class), lower, 0);
    if (bcl.rank() == 1) {
      queue.add("Abc");
      assertThat(queue.contains("ABC") && queue.containsAll(List.of("aBC"))).isTrue();
      assertThat(queue.removeAll(List.of("ABC"))).isTrue();
      List<Numbered> keys = List.of(new Numbered(1, "a"), new Numbered(1, "b"));
      keys.forEach(key -> map.put(key, key.name()));
      assertThat(map.containsValue("A")).isTrue();
      Map<Numbered, String> found = map.getAll(keys);
      assertThat(found.values()).containsExactly("a", "b");
      assertThat(found.keySet().remove(keys.get(1))).isTrue();
      assertThat(found.values()).containsExactly("a");
      map.keySet().retainAll(keys.subList(1, 2));
      assertThat(map.values()).containsExactly("b");
    }
  }

  @RankTest
  void ranksThatRemoveFromOneQueueAtOnceLeaveJustTheRest(Bcl bcl) {
    long before = Tests.bytesInUse(bcl);
    try (CircularQueue<String> queue = CircularQueue.create(bcl, 0, Codecs.STRING, 100)) {
      for (int round = 0; round < 3; round++) {
        List<String> all =
            new SplittableRandom(round)
                .ints(90, 0, 12)
                .mapToObj(n -> "x".repeat(n == 1 ? 5001 : n))
                .toList();
        if (bcl.rank() == 0) {
          queue.clear();
          queue.addAll(all);
        }
        bcl.barrier();
        queue.removeIf(text -> text.length() % (bcl.size() + 1) == bcl.rank());
        bcl.barrier();
        assertThat(queue)
            .containsExactlyElementsOf(
                all.stream()
                    .filter(text -> text.length() % (bcl.size() + 1) == bcl.size())
                    .toList());
        bcl.barrier();
      }
    }
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
  }
}
