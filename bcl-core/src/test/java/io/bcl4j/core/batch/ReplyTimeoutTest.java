package io.bcl4j.core.batch;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReplyTimeoutTest {
  private static final long SECOND = 1_000_000_000;

  private final List<Integer> silent = new ArrayList<>();
  private long now;

  private void pass(ReplyTimeout timeout, int seconds) {
    for (int i = 0; i < 10 * seconds; i++) {
      now += SECOND / 10;
      timeout.look(now);
    }
  }

  @Test
  void namesOnlyARankThatOwesAnAnswerForTooLong() {
    ReplyTimeout timeout = new ReplyTimeout(3, 5, now, silent::add);
    timeout.asked(1);
    timeout.asked(2);
    timeout.asked(2);
    pass(timeout, 4);
    timeout.answered(1);
    timeout.answered(2);

    now += 3600 * SECOND; // The whole job was suspended.
    pass(timeout, 5);
    assertThat(silent).isEmpty();

    pass(timeout, 4);
    assertThat(silent).containsOnly(2);
  }

  @Test
  void waitsForEverIfToldTo() {
    ReplyTimeout timeout = new ReplyTimeout(2, 0, now, silent::add);
    timeout.asked(1);
    pass(timeout, 100);

    assertThat(silent).isEmpty();
  }
}
