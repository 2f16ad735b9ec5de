package io.bcl4j.examples.kmer;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KmerCountsTest {
  @TempDir Path folder;

  /**
   * Low complexity puts most k-mers in one bin. The small budget has that counted often, and split.
   */
  @Test
  void everyKEqualsThePlainScannerWithinAnyBudget() throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder(">a\n");
    random.ints(9000, 0, 4).forEach(base -> text.append("ACGT".charAt(base)));
    random.ints(40_000, 0, 120).forEach(n -> text.append(n < 13 ? "CGTCGTCGTCGTN".charAt(n) : 'A'));
    String sequence = text.substring(3);
    List<String> names = List.of(Files.writeString(folder.resolve("input"), text).toString());
    for (int length = 1; length <= Kmer.MAX_K; length++) {
      int k = length;
      boolean canonical = k % 5 != 0;
      Map<Kmer, Long> expected = new HashMap<>();
      KmerScanner.of(
              k, canonical, (high, low) -> expected.merge(new Kmer(high, low), 1L, Long::sum))
          .append(sequence.getBytes(StandardCharsets.US_ASCII), 0, sequence.length());
      Map<Kmer, Long> found = new ConcurrentHashMap<>();
      Bcl.run(
          1 + k % 3,
          bcl -> {
            KmerInput input = new KmerInput(bcl, names, k, canonical, false);
            try (KmerCounts counts = KmerCounts.of(bcl, input, new KmerCounts.Budget(64, 20))) {
              counts.localDrain(
                  1,
                  (high, low, count) -> assertThat(found.put(new Kmer(high, low), count)).isNull());
            }
          });
      assertThat(found.equals(expected)).as("k = " + k).isTrue();
    }
  }
}
