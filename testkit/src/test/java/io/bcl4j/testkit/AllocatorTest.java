package io.bcl4j.testkit;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.GlobalPointer;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;
import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class AllocatorTest {
  @SuppressWarnings("ArrayRecordComponent") // Blocks are never compared.
  private record Block(long address, byte[] content) {}

  /** All ranks allocate on rank 0, whose small segment is often full. */
  @RankTest
  @RunOn({"shm", "hostile", "shm jvms BCL_SEGMENT_SIZE=4m"})
  void randomBlocksAreZeroedNeverOverlapAndMergeAgain(Bcl bcl) {
    GlobalMemory memory = bcl.memory();
    long first = bcl.broadcast(0, bcl.rank() == 0 ? memory.allocate(0, 1) : 0);
    SplittableRandom random = new SplittableRandom(bcl.rank());
    List<Block> live = new ArrayList<>();
    for (int step = 0; step < 3000 || !live.isEmpty(); step++) {
      if (step < 3000 && (live.isEmpty() || random.nextInt(100) < 56)) {
        byte[] content = new byte[random.nextInt(1 << random.nextInt(19))];
        try {
          Block block = new Block(memory.allocate(0, content.length), content);
          assertThat(block.address() % 64).isZero();
          assertHolds(memory, block);
          random.nextBytes(content);
          memory.rput(block.address(), content, 0, content.length);
          memory.flush(0);
          live.add(block);
        } catch (OutOfGlobalMemoryException e) {
          assertThat(e)
              .hasMessageContainingAll("rank 0 of 3 cannot allocate", "free", "BCL_SEGMENT_SIZE");
        }
      } else {
        Block block = live.remove(random.nextInt(live.size()));
        assertHolds(memory, block);
        memory.free(block.address());
      }
    }
    bcl.barrier();
    if (bcl.rank() == 0) {
      memory.free(first);
      assertThat(RankTeam.of(bcl).memory().bytesInUse(0)).isZero();
      assertThat(memory.allocate(0, 3 << 20)).isEqualTo(first);
    }
  }

  private static void assertHolds(GlobalMemory memory, Block block) {
    byte[] read = new byte[block.content().length];
    memory.rget(block.address(), read, 0, read.length);
    assertThat(Arrays.mismatch(read, block.content())).isEqualTo(-1);
  }

  @RankTest(ranks = 1)
  void refusesWhatWasNotAllocated(Bcl bcl) {
    GlobalPointer<Long> first = bcl.memory().allocate(0, Codecs.LONG, 100);
    GlobalPointer<Long> second = bcl.memory().allocate(0, Codecs.LONG, 100);
    assertThatIllegalArgumentException()
        .isThrownBy(first.plus(8)::free)
        .withMessageContaining("does not start");
    first.free();
    assertThatIllegalArgumentException()
        .isThrownBy(first::free)
        .withMessageContaining("freed before");
    second.free();
    assertThatIllegalArgumentException().isThrownBy(second::free);
    assertThatIllegalArgumentException().isThrownBy(() -> bcl.memory().allocate(0, -1));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> bcl.memory().allocate(0, Codecs.STRING, 1));
    assertThatThrownBy(() -> first.plus(Long.MAX_VALUE))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> bcl.memory().allocate(1, 8))
        .hasMessage("there is no rank 1 in a job of 1");
  }

  @Test
  @Tag("long")
  void reachesPast2Gigabytes() {
    Assumptions.assumeTrue(
        new File("/dev/shm").getUsableSpace() > 3L << 30, "needs 3 GB in /dev/shm");
    long count = (1L << 28) + 1000;
    Bcl.run(
        2,
        bcl -> {
          GlobalPointer<Long> last =
              bcl.allAllocate(Codecs.LONG, bcl.rank() * count).get(1).plus(count - 1);
          bcl.memory().getAndAdd(last.address(), 21);
          bcl.barrier();
          assertThat(last.isLocal() ? last.localSegment(1).get(JAVA_LONG, 0) : last.rget())
              .isEqualTo(42);
        });
  }
}
