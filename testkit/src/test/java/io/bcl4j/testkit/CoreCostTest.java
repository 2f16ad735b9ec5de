package io.bcl4j.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.serialization.Codecs;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CoreCostTest {
  private final CountingBackend counting = new CountingBackend();

  @Test
  void postedOperationsShareATripAndDependentOnesDoNot() {
    Bcl.run(
        3,
        counting,
        bcl -> {
          GlobalMemory memory = bcl.memory();
          long[] at = TransferContract.allocate(bcl, 64);
          if (bcl.rank() == 0) {
            Runnable posted =
                () -> {
                  memory.rgetAsync(at[1], new byte[10], 0, 10);
                  memory.atomicAsync(at[2], AtomicOp.ADD, 1, 0, new long[1], 0);
                  memory.rputAsync(at[2] + 8, new byte[5], 0, 5);
                  memory.flush();
                };
            assertThat(counting.measure(bcl, posted)).isEqualTo(new Cost(1, 1, 1, 0, 1, 15));
            assertThat(counting.measure(bcl, () -> memory.load(at[1] + memory.load(at[1]))))
                .isEqualTo(new Cost(2, 0, 0, 2, 0, 0));
            assertThat(counting.measure(bcl, () -> memory.load(at[0])).operations()).isZero();
          }
        });
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 5, 8, 32})
  void collectivesSendLogPMessages(int ranks) {
    int steps = 32 - Integer.numberOfLeadingZeros(ranks - 1);
    Bcl.run(
        ranks,
        counting,
        bcl -> {
          assertThat(counting.measure(bcl, bcl::barrier).writes()).isEqualTo(steps);
          assertThat(counting.measure(bcl, () -> bcl.allGather(Codecs.INT, 1)).writes())
              .isEqualTo(2L * steps);
          assertThat(counting.measure(bcl, () -> bcl.allReduce(1, Long::sum)).writes())
              .isLessThanOrEqualTo(2L * steps + 2);
        });
  }

  @Test
  void anOperationThatCompletesAtOnceAllocatesNothing() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (Bcl bcl = Bcl.init()) {
      GlobalMemory memory = bcl.memory();
      long at = memory.allocate(0, 128);
      byte[] bytes = new byte[100];
      long[] results = new long[1];
      long least = Long.MAX_VALUE;
      for (int round = 0; round < 5; round++) {
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 1000; i++) {
          memory.rputAsync(at + 8, bytes, 0, 100);
          memory.rgetAsync(at + 8, bytes, 0, 100);
          memory.atomicAsync(at, AtomicOp.ADD, 1, 0, results, 0);
          memory.await(0);
          memory.rputLong(at + 8, memory.getAndAdd(at, memory.rgetLong(at + 16)));
        }
        least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
      }
      assertThat(least).isLessThan(1000);
    }
  }
}
