package io.bcl4j.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.job.LocalJob;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class FuzzTest {
  @Test
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void everyParserGivesAValueOrAClearRefusal(@TempDir Path folder) {
    LocalJob.Result result =
        LocalJob.of(Fuzzer.class)
            .ranks(1)
            .jvmOptions("-Xmx256m", "-XX:TieredStopAtLevel=1")
            .environment("BCL_SEGMENT_SIZE", "256m")
            .arguments(
                folder.toString(),
                System.getenv().getOrDefault("BCL_SEED", "1"),
                System.getenv("BCL_TEST_WHOLE") == null ? "200" : "20000")
            .timeout(Duration.ofMinutes(System.getenv("BCL_TEST_WHOLE") == null ? 2 : 50))
            .run();

    assertThat(result).isEqualTo(new LocalJob.Result(0, "17 parsers\n", ""));
  }
}
