package io.bcl4j.bench.peers;

import io.bcl4j.core.Bcl;
import java.io.IOException;

/** The ranks of {@link ChronicleBenchmark}, on which our maps and Chronicle's take turns. */
public final class ChronicleJob {
  private static final int WARM_UPS = 3;

  /** A warm-up has this many times fewer entries. */
  private static final int WARM_UP_DIVISOR = 10;

  private ChronicleJob() {}

  /**
   * Takes the number of each rank's {@code long}s, and of rounds. Strings are a quarter as many.
   */
  public static void main(String[] args) throws IOException {
    try (Bcl bcl = Bcl.init()) {
      int entries = Integer.parseInt(args[0]);
      StringMaps strings = new StringMaps(bcl, entries / 4);
      for (int number = -WARM_UPS; number < Integer.parseInt(args[1]); number++) {
        int divisor = number < 0 ? WARM_UP_DIVISOR : 1;
        Round round = new Round(bcl, entries / divisor, number < 0);
        LongMaps.ours(round);
        LongMaps.theirs(round);
        round = new Round(bcl, entries / 4 / divisor, number < 0);
        strings.ours(round);
        strings.theirs(round);
      }
    }
  }
}
