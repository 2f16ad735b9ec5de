package io.bcl4j.containers;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.io.File;
import java.lang.foreign.MemorySegment;
import java.math.BigInteger;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Assumptions;

class DArrayTest {
  private static final List<Distribution> ALL =
      List.of(
          Distribution.block(),
          Distribution.cyclic(),
          Distribution.blockCyclic(7),
          Distribution.hosted(2),
          Distribution.blockCyclic(Long.MAX_VALUE));

  record Pair(long a, int b) {}

  @RankTest
  void keepsItsElementsThroughEveryDistribution(Bcl bcl) {
    long before = Tests.bytesInUse(bcl);
    for (int length : new int[] {0, 2, 100}) {
      check(bcl, Codecs.LONG, length, 0L, n -> -n);
      check(bcl, Codecs.of(Pair.class), length, new Pair(0, 0), n -> new Pair(n, 1));
    }
    check(bcl, Codecs.STRING, 20, "", n -> "x".repeat((int) n % 40 * 150));
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
  }

  /** Writes in a different way under each distribution, and reads in all ways under the next. */
  private static <T> void check(
      Bcl bcl, Codec<T> codec, int length, T zero, LongFunction<T> value) {
    long[] all = LongStream.range(0, length).toArray();
    try (DArray<T> array = DArray.create(bcl, codec, length, ALL.getLast())) {
      assertThat(array.getAll(all)).hasSize(length).allMatch(zero::equals);
      bcl.barrier();
      for (int round = 0; round < ALL.size(); round++) {
        long shift = 1000L * round;
        List<T> expected = LongStream.of(all).mapToObj(i -> value.apply(i + shift + 1)).toList();
        int from = length * bcl.rank() / bcl.size();
        int to = length * (bcl.rank() + 1) / bcl.size();
        switch (round % 3) {
          case 0 -> IntStream.range(from, to).forEach(i -> array.set(i, expected.get(i)));
          case 1 -> array.setRange(from, expected.subList(from, to));
          default -> array.setAll(LongStream.range(from, to).toArray(), expected.subList(from, to));
        }
        array.redistribute(ALL.get(round));
        assertThat(array.distribution()).isEqualTo(ALL.get(round));
        assertThat(array.getRange(0, length)).isEqualTo(expected);
        assertThat(array.getRange(from, to - from)).isEqualTo(expected.subList(from, to));
        assertThat(array.getAll(all)).isEqualTo(expected);
        assertThat(LongStream.range(from, to).mapToObj(array::get).toList())
            .isEqualTo(expected.subList(from, to));
        assertThat(LongStream.range(0, array.localLength()).map(array::globalIndex).toArray())
            .isEqualTo(LongStream.of(all).filter(i -> array.rankOf(i) == bcl.rank()).toArray());
        bcl.barrier();
      }
    }
  }

  @RankTest
  @RunOn("shm")
  void anElementWithoutAZeroSaysThatItWasNeverSet(Bcl bcl) {
    try (DArray<BigInteger> array = DArray.create(bcl, Codecs.of(BigInteger.class), 4)) {
      assertThatThrownBy(() -> array.get(1)).hasMessageContaining("never set");
    }
  }

  @RankTest
  void dealsIndicesOutAsDocumented(Bcl bcl) {
    List<String> owners =
        List.of("0000111122", "0120120120", "0000000111", "2222222222", "0000000000");
    for (int i = 0; i < ALL.size(); i++) {
      DArray<Byte> array = DArray.create(bcl, Codecs.BYTE, 10, ALL.get(i));
      assertThat(
              String.join("", IntStream.range(0, 10).mapToObj(n -> "" + array.rankOf(n)).toList()))
          .isEqualTo(owners.get(i));
    }
  }

  @RankTest
  void movesPrimitivesWithoutBoxing(Bcl bcl) {
    int length = 700_001;
    for (Distribution distribution :
        List.of(Distribution.blockCyclic(3), Distribution.blockCyclic(50_000))) {
      DArray<Integer> array = DArray.create(bcl, Codecs.INT, length, distribution);
      MemorySegment own = array.localSegment();
      for (long i = 0; i < array.localLength(); i++) {
        own.setAtIndex(JAVA_INT, i, (int) array.globalIndex(i));
      }
      bcl.barrier();
      int[] read = new int[length - 5];
      array.getRange(5, MemorySegment.ofArray(read));
      assertThat(read).isEqualTo(IntStream.range(5, length).toArray());
      long[] indices =
          new SplittableRandom(bcl.rank())
              .longs(300, 0, length / 3)
              .map(i -> 3 * i + bcl.rank())
              .toArray();
      int[] gathered = new int[indices.length];
      array.getAll(indices, MemorySegment.ofArray(gathered));
      assertThat(IntStream.of(gathered).asLongStream().toArray()).isEqualTo(indices);
      bcl.barrier();
      array.setAll(indices, MemorySegment.ofArray(IntStream.of(gathered).map(n -> -n).toArray()));
      assertThat(array.getInt(indices[7])).isEqualTo(-indices[7]);
      array.setInt(indices[7], 77);
      assertThat(array.get(indices[7])).isEqualTo(77);
      bcl.barrier();
      if (bcl.rank() == 1) {
        array.setRange(0, MemorySegment.ofArray(read));
      }
      bcl.barrier();
      assertThat(array.getRange(length - 7, 2)).containsExactly(length - 2, length - 1);
    }
    DArray<Double> doubles = DArray.create(bcl, Codecs.DOUBLE, 3);
    doubles.setDouble(2 - bcl.rank(), 0.5);
    assertThat(doubles.getDouble(2 - bcl.rank()))
        .isEqualTo(doubles.get(2 - bcl.rank()))
        .isEqualTo(0.5);
  }

  @RankTest
  void movesPrimitiveArraysAndAddsDoubles(Bcl bcl) {
    DArray<Integer> ints = DArray.create(bcl, Codecs.INT, 5);
    DArray<Long> longs = DArray.create(bcl, Codecs.LONG, 5);
    DArray<Double> doubles = DArray.create(bcl, Codecs.DOUBLE, 5);
    if (bcl.rank() == 0) {
      ints.setRange(1, new int[] {1, 2, 3});
      longs.setRange(1, new long[] {1, 2, 3});
      doubles.setRange(1, new double[] {1, 2, 3});
    }
    bcl.barrier();
    for (int i = 0; i < 40; i++) {
      assertThat(doubles.getAndAddDouble(3, 0.25)).isGreaterThanOrEqualTo(3 + i * 0.25);
    }
    bcl.barrier();
    int[] someInts = new int[3];
    long[] someLongs = new long[3];
    double[] someDoubles = new double[3];
    ints.getRange(2, someInts);
    longs.getRange(2, someLongs);
    doubles.getRange(2, someDoubles);
    assertThat(someInts).containsExactly(2, 3, 0);
    assertThat(someLongs).containsExactly(2, 3, 0);
    assertThat(someDoubles).containsExactly(2, 3 + 10 * bcl.size(), 0);
    assertThat(bcl.allReduceDouble(0.5, Double::sum)).isEqualTo(bcl.size() / 2.0);
    assertThatThrownBy(() -> longs.getRange(0, someInts))
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @RankTest
  void concurrentUpdatesAreExactAndNeverTorn(Bcl bcl) {
    int rounds = Tests.scaled(bcl, 2000);
    DArray<Long> counters = DArray.create(bcl, Codecs.LONG, 5, Distribution.cyclic());
    DArray<Pair> pairs = DArray.create(bcl, Codecs.of(Pair.class), 2);
    DArray<int[]> runs = DArray.create(bcl, Codecs.INTS, 2);
    Tests.inThreads(
        2,
        thread -> {
          SplittableRandom random = new SplittableRandom(2L * bcl.rank() + thread);
          for (int i = 0; i < rounds; i++) {
            counters.getAndAdd(0, 1);
            for (long seen = counters.getLong(1); !counters.compareAndSet(1, seen, seen + 1); ) {
              seen = counters.get(1);
            }
            int n = random.nextInt(1500);
            pairs.setAll(new long[] {i % 2, 0}, List.of(new Pair(n, n), new Pair(-n, -n)));
            runs.set(i % 2, IntStream.generate(() -> n).limit(n).toArray());
            assertThat(pairs.getAll(new long[] {0, 1})).allMatch(pair -> pair.a() == pair.b());
            assertThat(pairs.get(0)).matches(pair -> pair.a() == pair.b());
            int[] run = runs.get(0);
            assertThat(IntStream.of(run).allMatch(x -> x == run.length)).isTrue();
          }
        });
    long own = 2L + bcl.rank();
    counters.setLong(own, 12);
    assertThat(
            List.of(
                counters.getAndBitwiseOr(own, 3),
                counters.getAndBitwiseAnd(own, 6),
                counters.getAndBitwiseXor(own, 5),
                counters.getAndSet(own, 0)))
        .containsExactly(12L, 15L, 6L, 3L);
    bcl.barrier();
    assertThat(counters.getRange(0, 2)).containsOnly(2L * rounds * bcl.size());
  }

  @RankTest
  void refusesWhatIsOutOfRangeAndChangesNothing(Bcl bcl) {
    DArray<Long> array = DArray.create(bcl, Codecs.LONG, 10);
    for (ThrowingCallable call :
        List.<ThrowingCallable>of(
            () -> array.get(10),
            () -> array.set(-1, 1L),
            () -> array.getAndAdd(1L << 32, 1),
            () -> array.setRange(9, List.of(1L, 1L)),
            () -> array.getRange(Long.MAX_VALUE, 2),
            () -> array.setAll(new long[] {0, 10}, List.of(1L, 1L)),
            () -> array.globalIndex(4))) {
      assertThatThrownBy(call).isInstanceOf(IndexOutOfBoundsException.class);
    }
    assertThatThrownBy(() -> array.getInt(0)).isInstanceOf(UnsupportedOperationException.class);
    assertThatIllegalArgumentException().isThrownBy(() -> array.setAll(new long[2], List.of(1L)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> array.redistribute(Distribution.hosted(3)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> DArray.create(bcl, Codecs.INT, bcl.rank()));
    assertThat(array.getRange(0, 10)).containsOnly(0L);
  }

  @RankTest(ranks = 2)
  @RunOn("shm")
  void holdsMoreThan2To31Elements(Bcl bcl) {
    Assumptions.assumeTrue(
        bcl.broadcast(0, new File("/dev/shm").getUsableSpace()) > 3L << 30,
        "needs 3 GB in /dev/shm");
    long length = (1L << 31) + 10;
    DArray<Byte> array = DArray.create(bcl, Codecs.BYTE, length, Distribution.cyclic());
    array.set(length - 2 + (1 - bcl.rank()), (byte) (1 + bcl.rank()));
    bcl.barrier();
    assertThat(array.getRange(length - 3, 3)).containsExactly((byte) 0, (byte) 2, (byte) 1);
    assertThat(array.localSegment().get(JAVA_BYTE, length / 2 - 1))
        .isEqualTo((byte) (2 - bcl.rank()));
  }
}
