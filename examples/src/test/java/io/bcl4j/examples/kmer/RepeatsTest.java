package io.bcl4j.examples.kmer;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.testkit.HostileBackend;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RepeatsTest {
  private static final int K = 41;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void keepsEveryRepeatAndFewOthers(boolean gzip) throws IOException {
    String twice = record(1, 5_000);
    Path file = folder.resolve("input");
    try (OutputStream stored = Files.newOutputStream(file);
        OutputStream out = gzip ? new GZIPOutputStream(stored) : stored) {
      out.write((twice + record(2, 20_000) + twice).getBytes(US_ASCII));
    }
    Set<Kmer> kept = ConcurrentHashMap.newKeySet();
    Set<Kmer> singles = ConcurrentHashMap.newKeySet();
    Bcl.run(
        3,
        new HostileBackend(),
        bcl -> {
          Repeats repeats =
              Repeats.find(bcl, new KmerInput(bcl, List.of(file.toString()), K, true, false));
          repeats.forEachRepeat((high, low) -> kept.add(new Kmer(high, low)));
          repeats.forEachSingle(
              (high, low) -> assertThat(singles.add(new Kmer(high, low))).isTrue());
          repeats.verify();
          assertThat(repeats.estimate()).isBetween(4_900L, 5_300L);
        });
    assertThat(kept.size()).isBetween(5_000, 5_400);
    assertThat(kept.size() + singles.size()).isEqualTo(25_000);
  }

  @Test
  void anInputThatChangesBetweenPassesIsNoticed() throws IOException {
    Path file = Files.writeString(folder.resolve("input"), record(1, 100));
    Bcl.run(
        2,
        bcl -> {
          Repeats repeats =
              Repeats.find(bcl, new KmerInput(bcl, List.of(file.toString()), K, true, false));
          if (bcl.rank() == 0) {
            Files.writeString(file, record(2, 100));
          }
          bcl.barrier();
          repeats.forEachRepeat((_, _) -> {});
          assertThatThrownBy(repeats::verify).hasMessageContaining("an input changed");
        });
  }

  private static String record(long seed, int kmers) {
    StringBuilder text = new StringBuilder(">r\n");
    new SplittableRandom(seed)
        .ints(kmers + K - 1, 0, 4)
        .forEach(i -> text.append("ACGT".charAt(i)));
    return text.append('\n').toString();
  }
}
