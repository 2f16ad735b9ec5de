package io.bcl4j.core.batch;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReplyTimeoutTest {
  private static final long SECOND = 1_000_000_000;

  private final List<Integer> silent = new ArrayList<>();
  private long now;

  private void pass(ReplyTimeout silence, int seconds) {
    for (int i = 0; i < 10 * seconds; i++) {
      now += SECOND / 10;
      silence.look(now);
    }
  }

  @Test
  void namesOnlyARankThatOwesAnAnswerForTooLong() {
    ReplyTimeout silence = new ReplyTimeout(3, 5, now, silent::add);
    silence.asked(1);
    silence.asked(2);
    silence.asked(2);
    pass(silence, 4);
    silence.answered(1);
    silence.answered(2);

    now += 3600 * SECOND; // The whole job was suspended.
    pass(silence, 5);
    assertThat(silent).isEmpty();

    pass(silence, 4);
    assertThat(silent).containsOnly(2);
  }

  @Test
  void waitsForEverIfToldTo() {
    ReplyTimeout silence = new ReplyTimeout(2, 0, now, silent::add);
    silence.asked(1);
    pass(silence, 100);

    assertThat(silent).isEmpty();
  }
}
