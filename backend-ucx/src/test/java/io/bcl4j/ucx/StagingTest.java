package io.bcl4j.ucx;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class StagingTest {
  @Test
  void neverLendsAByteTwiceWhateverOrderTransfersEndIn() {
    try (Arena arena = Arena.ofConfined()) {
      Staging staging = new Staging(arena);
      long start = staging.find(0);
      SplittableRandom random = new SplittableRandom(1);
      List<Transfer> open = new ArrayList<>();
      int timesFull = 0;
      for (int i = 0; i < 20_000; i++) {
        int bytes = random.nextInt(5) << 14;
        long at = staging.find(bytes);
        if (at == Staging.FULL) {
          assertThat(open).contains(staging.oldest());
          open.remove(random.nextInt(open.size())).request = Ucp.DONE;
          timesFull++;
          continue;
        }
        assertThat(at).isBetween(start, start + Staging.BYTES - bytes);
        assertThat(open.stream().noneMatch(t -> at < t.buffer + t.bytes && t.buffer < at + bytes))
            .isTrue();
        open.add(new Transfer(null, 1, at, bytes, null, 0));
        staging.hold(open.getLast());
      }
      assertThat(timesFull).isBetween(1000, 15_000);
    }
  }
}
