package io.bcl4j.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.containers.DLongMap;
import io.bcl4j.core.Bcl;
import io.bcl4j.launcher.job.LocalJob;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** What --stats shows of a job in which one rank does all the work, and late. */
class StatsTest {
  static final class Lopsided {
    private Lopsided() {}

    public static void main(String[] args) throws InterruptedException {
      try (Bcl bcl = Bcl.init()) {
        DLongMap map = DLongMap.create(bcl, 1_000_000);
        if (bcl.rank() == 1) {
          Thread.sleep(300);
          LongStream.range(0, 99_999)
              .filter(key -> map.rankOf(key) == 0)
              .limit(5000)
              .forEach(key -> map.put(key, 1));
        }
        bcl.barrier();
      }
    }
  }

  @Test
  void showsEachRanksTrafficAndWaitingAndEachMapsLoad() {
    LocalJob.Result result = LocalJob.of(Lopsided.class).environment("BCL_STATS", "1").run();
    assertThat(result.out()).isEmpty();
    List<String> lines = result.err().lines().toList();
    assertThat(lines).hasSize(4);
    String[] idle = lines.get(1).strip().replace(",", "").split(" +", -1);
    String[] busy = lines.get(2).strip().replace(",", "").split(" +", -1);
    assertThat(Long.parseLong(idle[1])).as("rgets").isZero();
    assertThat(Long.parseLong(busy[1])).as("rgets").isEqualTo(5000);
    assertThat(Double.parseDouble(idle[8])).as("seconds paused").isGreaterThan(0.1);
    assertThat(Double.parseDouble(idle[9])).as("seconds in collectives").isGreaterThan(0.2);
    assertThat(lines.get(3))
        .containsPattern("DLongMap .*StatsTest.java:\\d+")
        .contains(
            "5,000 entries, at most 5,000 on a rank; 0% full; a hit reads 1.00 buckets, at worst 1");
  }
}
