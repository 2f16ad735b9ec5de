package io.bcl4j.examples.kmer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.data.Percentage.withPercentage;

import io.bcl4j.core.Bcl;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DistinctKmersTest {
  @ParameterizedTest
  @ValueSource(ints = {21, 51})
  void kmersThatSeveralRanksSeeCountOnce(int k) {
    byte[] genome = new byte[1_000_000];
    Random random = new Random(k);
    for (int i = 0; i < genome.length; i++) {
      genome[i] = (byte) "ACGT".charAt(random.nextInt(4));
    }
    Bcl.run(
        3,
        bcl -> {
          DistinctKmers distinct = new DistinctKmers();
          int from = bcl.rank() * 200_000;
          KmerScanner.of(k, true, distinct).append(genome, from, from + 600_000);
          assertThat(distinct.estimate(bcl)).isCloseTo(genome.length, withPercentage(6));
        });
  }
}
