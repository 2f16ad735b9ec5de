package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.bcl4j.core.Bcl;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.lang.management.ManagementFactory;

class HeapUseTest {
  private static final int KEYS = 200_000;

  /** Only a new page of overflow buckets may allocate. The first rounds load and link classes. */
  @RankTest(ranks = 1)
  @RunOn("shm")
  void aLongMapFillsAndEmptiesWithoutAllocating(Bcl bcl) {
    ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 3; round++) {
      try (DLongMap map = DLongMap.create(bcl, KEYS)) {
        long before = threads.getCurrentThreadAllocatedBytes();
        for (long key = 0; key < KEYS; key++) {
          map.put(key, key);
        }
        for (long key = 0; key < KEYS; key++) {
          map.remove(key);
        }
        least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
      }
    }
    assertThat(least).isLessThan(KEYS / 3);
  }
}
