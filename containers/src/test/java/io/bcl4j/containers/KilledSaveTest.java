package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.ValueLayout;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Set the system property bcl.test.killedSaves for more runs. */
@Tag("long")
class KilledSaveTest {
  private static final int WORDS = 1_200_000;

  /** Saves one generation after another, until a rank halts at a moment that the seed picks. */
  static final class Saves {
    private Saves() {}

    public static void main(String[] args) {
      SplittableRandom random = new SplittableRandom(Long.parseLong(args[1]));
      Bcl bcl = Bcl.init();
      DArray<Long> array = DArray.create(bcl, Codecs.LONG, WORDS);
      for (byte generation = 1; ; generation++) {
        array.localSegment().fill(generation);
        array.save(Path.of(args[0]));
        if (generation == 1 && random.nextInt(bcl.size()) == bcl.rank()) {
          long nanos = random.nextLong(150_000_000);
          Thread.ofPlatform()
              .start(
                  () -> {
                    LockSupport.parkNanos(nanos);
                    Runtime.getRuntime().halt(9);
                  });
        }
      }
    }
  }

  @Test
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void aSaveKilledAtAnyMomentLeavesACheckpointOfOneGeneration(@TempDir Path folder) {
    Path file = folder.resolve("array");
    for (int seed = 0; seed < Integer.getInteger("bcl.test.killedSaves", 3); seed++) {
      assertThat(LocalJob.of(Saves.class).arguments(file.toString(), "" + seed).run().exitCode())
          .isEqualTo(9);
      try (Bcl bcl = Bcl.init()) {
        long[] words =
            DArray.load(bcl, Codecs.LONG, file).localSegment().toArray(ValueLayout.JAVA_LONG);
        assertThat(words).hasSize(WORDS);
        assertThat(LongStream.of(words).allMatch(word -> word == words[0])).isTrue();
      }
      assertThat(folder.toFile().list()).hasSizeBetween(1, 2);
    }
  }
}
