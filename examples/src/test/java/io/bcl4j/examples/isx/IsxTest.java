package io.bcl4j.examples.isx;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IsxTest {
  @ParameterizedTest
  @CsvSource({"1, 0", "1, 1000", "2, 0", "2, 1", "5, 1", "7, 3", "7, 40000", "2, 1048577"})
  void sortsAsTheJdkDoes(int ranks, int keysPerRank) {
    Bcl.run(ranks, bcl -> compareWithTheJdk(bcl, keysPerRank));
  }

  @RankTest
  void sortsOnAnyBackend(Bcl bcl) {
    compareWithTheJdk(bcl, 20_000);
  }

  private static void compareWithTheJdk(Bcl bcl, int keysPerRank) {
    int[] keys = new int[Keys.room(keysPerRank)];
    Keys.generate(bcl.rank(), keys, keysPerRank);
    int[] expected = all(bcl, keys, keysPerRank);
    Arrays.sort(expected);
    Isx isx = new Isx(bcl, keysPerRank);
    LocalSort share = new LocalSort(bcl.rank(), bcl.size(), keysPerRank);

    isx.exchange(keys, keysPerRank, share);

    assertThat(Arrays.mismatch(all(bcl, keys, share.drainTo(keys)), expected)).isEqualTo(-1);
  }

  private static int[] all(Bcl bcl, int[] keys, int count) {
    return bcl.allGather(Codecs.INTS, Arrays.copyOf(keys, count)).stream()
        .flatMapToInt(Arrays::stream)
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 255, 256, 257, 4099})
  void sortsTheKeysAtBothEndsOfARange(int ranks) {
    for (int rank : List.of(0, ranks / 2, ranks - 1)) {
      int least = (int) Math.ceilDiv((long) rank << Keys.BITS, ranks);
      int most = (int) Math.ceilDiv((long) (rank + 1) << Keys.BITS, ranks) - 1;
      int[] keys = {most, least + 1, most - 1, least, most};
      LocalSort share = new LocalSort(rank, ranks, keys.length);
      share.add(keys, keys.length);

      assertThat(share.drainTo(keys)).isEqualTo(keys.length);
      assertThat(keys).containsExactly(least, least + 1, most - 1, most, most);
    }
  }

  @Test
  void eachBucketSortSortsTheStartOfAnArray() {
    int least = 12_345_678;
    int[] unsorted = new Random(1).ints(5001, least, least + (1 << BucketSort.BITS)).toArray();
    int[] expected = unsorted.clone();
    Arrays.sort(expected, 0, 5000);
    BucketSort winner = BucketSort.byTrial(5000, Duration.ofMillis(5));
    for (BucketSort sort : List.of(BucketSort.RADIX, BucketSort.JDK, winner)) {
      int[] keys = unsorted.clone();
      sort.sort(keys, 5000, least, new int[5000]);
      assertThat(keys).isEqualTo(expected);
    }
  }

  @Test
  void roomIsElevenDeviationsAboveTheMean() {
    assertThat(IntStream.iterate(0, n -> n < 1_900_000_000, n -> n + 1 + n / 100))
        .allMatch(n -> Keys.room(n) >= n + 11 * Math.sqrt(n));
  }

  @RankTest
  void theCheckFindsEachFault(Bcl bcl) {
    int[] own = new int[][] {{1, 2}, {3}, {4}}[bcl.rank()];
    Keys.Census before = Keys.census(bcl, own, own.length);

    assertThat(fault(bcl, before, new int[][] {{1}, {}, {2, 3, 4}})).isEmpty();
    assertThat(fault(bcl, before, new int[][] {{1}, {}, {3, 4}}))
        .contains("4 keys went in, and 3 came out");
    assertThat(fault(bcl, before, new int[][] {{1}, {1}, {4, 4}}))
        .contains("the checksum of the keys has changed");
    assertThat(fault(bcl, before, new int[][] {{1}, {3, 2}, {4}}))
        .contains("a key of rank 1 is out of order");
    assertThat(fault(bcl, before, new int[][] {{1, 3}, {}, {2, 4}}))
        .contains("a key of rank 2 is out of order");
  }

  private static Optional<String> fault(Bcl bcl, Keys.Census before, int[][] sorted) {
    return Keys.fault(bcl, before, sorted[bcl.rank()], sorted[bcl.rank()].length);
  }

  @Test
  void reportsOnceAndBreaksNoPromise() {
    LocalJob.Result result =
        LocalJob.of(IsxCommand.class)
            .environment("BCL_CHECK", "1")
            .arguments("--keys-per-rank", "1500000")
            .run();

    assertThat(result.err()).isEmpty();
    assertThat(result.exitCode()).isZero();
    assertThat(result.out().replaceAll("\\d+\\.\\d{6}", "T").lines())
        .containsExactly(
            "ranks: 2",
            "keys per rank: 1500000",
            "warm-up seconds: T",
            "exchange seconds: T",
            "sort seconds: T",
            "total seconds: T",
            "verified: true");
  }

  @Test
  void saysWhatToDoAboutASmallHeap() {
    LocalJob.Result result = LocalJob.of(IsxCommand.class).jvmOptions("-Xmx48m").run();

    assertThat(result.exitCode()).isEqualTo(1);
    assertThat(result.err()).contains("no room for 133 MB", "-J-Xmx");
  }
}
