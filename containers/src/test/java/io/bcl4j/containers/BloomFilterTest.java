package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

class BloomFilterTest {
  private static long count(boolean[] answers) {
    return IntStream.range(0, answers.length).filter(i -> answers[i]).count();
  }

  @RankTest
  @RunOn("shm")
  void meetsTheRateThatWasAskedForAndWastesLittle(Bcl bcl) {
    long each = 100_000;
    for (double rate : new double[] {0.5, 0.1, 0.01, 0.001, 0.0001}) {
      BloomFilter<Long> filter = BloomFilter.create(bcl, Codecs.LONG, each * bcl.size(), rate);
      long[] added = LongStream.range(0, each).map(i -> i * bcl.size() + bcl.rank()).toArray();
      filter.addAll(added);
      bcl.barrier();
      assertThat(count(filter.mightContainAll(added))).isEqualTo(each);
      long[] others =
          LongStream.range(1, 3_000_001).map(i -> -i * bcl.size() - bcl.rank()).toArray();
      double measured =
          (double) bcl.allReduce(count(filter.mightContainAll(others)), Long::sum)
              / bcl.size()
              / others.length;
      assertThat(measured / rate).as("at " + rate).isBetween(0.85, 1.15);
    }
  }

  @RankTest
  void atMostOneRankIsToldThatAnItemIsNew(Bcl bcl) {
    List<String> items =
        IntStream.range(0, Tests.scaled(bcl, 20_000)).mapToObj(i -> "item " + i).toList();
    BloomFilter<String> filter = BloomFilter.create(bcl, Codecs.STRING, items.size(), 0.001);
    for (int round = 0; round < 2; round++) {
      assertThat(count(filter.mightContainAll(items))).isZero();
      bcl.barrier();
      boolean[] batched = bcl.rank() == round ? filter.addAll(items) : null;
      long[] told =
          IntStream.range(0, items.size())
              .mapToLong(i -> (batched == null ? filter.add(items.get(i)) : batched[i]) ? 1 : 0)
              .toArray();
      long[] all = bcl.allReduce(told, Long::sum);
      assertThat(LongStream.of(all).max()).hasValue(1);
      assertThat(LongStream.of(all).sum()).isGreaterThan(items.size() * 99L / 100);
      assertThat(items).allMatch(filter::mightContain);
      filter.reset();
    }
  }

  @RankTest
  void worksWithFewerWordsThanRanksAndRefusesNonsense(Bcl bcl) {
    BloomFilter<Long> filter = BloomFilter.create(bcl, Codecs.LONG, 0, 0.1);
    filter.add(5L);
    assertThat(filter.mightContainAll(new long[] {5})).containsExactly(true);
    assertThat(filter.byteSize()).isEqualTo(8);
    for (double rate : new double[] {0, 1, Double.NaN, 1e-10}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> BloomFilter.create(bcl, Codecs.LONG, 1, rate));
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> BloomFilter.create(bcl, Codecs.LONG, -1, 0.1));
  }
}
