package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.collect.testing.SetTestSuiteBuilder;
import com.google.common.collect.testing.TestStringSetGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;

class DHashSetTest {
  @RankTest
  void passesGuavasSuite(Bcl bcl) {
    try (DHashSet<String> set = DHashSet.create(bcl, Codecs.STRING, 10)) {
      TestStringSetGenerator generator =
          new TestStringSetGenerator() {
            @Override
            protected Set<String> create(String[] elements) {
              set.clear();
              set.addAll(Arrays.asList(elements));
              return set;
            }
          };
      if (bcl.rank() == 0) {
        GuavaSuites.assertPasses(
            bcl,
            SetTestSuiteBuilder.using(generator)
                .named("DHashSet")
                .withFeatures(CollectionSize.ANY, CollectionFeature.GENERAL_PURPOSE)
                .createTestSuite(),
            200);
      }
      bcl.barrier();
    }
  }

  @RankTest
  void oneRankFindsEachElementNew(Bcl bcl) {
    int count = Tests.scaled(bcl, 2000);
    DHashSet<long[]> set = DHashSet.create(bcl, Codecs.LONGS, 0);
    long added = IntStream.range(0, count).filter(i -> set.add(new long[] {i})).count();
    try (HashSetBuffer<long[]> buffer = HashSetBuffer.open(set)) {
      IntStream.range(0, 2 * count).forEach(i -> buffer.add(new long[] {i}));
      assertThatIllegalStateException()
          .isThrownBy(set::size)
          .withMessageContaining("HashSetBuffer");
    }

    assertThat(bcl.allReduce(added, Long::sum)).isEqualTo(count);
    assertThat(
            bcl.allReduce(
                set.localStream().filter(one -> set.rankOf(one) == bcl.rank()).count(), Long::sum))
        .isEqualTo(2L * count)
        .isEqualTo(set.longSize());
    assertThat(set.promising(Promise.FIND).contains(new long[] {1})).isTrue();
    assertThatThrownBy(() -> set.promising(Promise.FIND).add(new long[0]))
        .isInstanceOf(UnsupportedOperationException.class);
  }
}
