package io.bcl4j.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

class ProgressTest {
  @Test
  void theBarSumsAllRanksAndIsWiped() {
    ByteArrayOutputStream screen = new ByteArrayOutputStream();
    PrintStream terminal = new PrintStream(screen, true, UTF_8);
    Bcl.run(
        3,
        bcl -> {
          try (Progress progress =
              Progress.start(bcl, "counting", OptionalLong.of(12_000_000), 61, terminal)) {
            progress.advance(2_000_000);
            while (!screen.toString(UTF_8).contains("[##########..........]  50%  6 MB")) {
              Thread.sleep(10);
            }
          }
        });
    assertThat(screen.toString(UTF_8)).doesNotContain("\n").endsWith("\r" + " ".repeat(60) + "\r");
  }

  @Test
  void aLineFillsAnyWidthExactly() {
    Duration time = Duration.ofSeconds(3);
    assertThat(Progress.line("counting", 5_000_000, OptionalLong.empty(), time, 20))
        .isEqualTo("counting 5 MB  3 s  ");
    for (int width = 0; width < 200; width++) {
      assertThat(Progress.line("counting", 9, OptionalLong.of(7), time, width)).hasSize(width);
    }
  }
}
