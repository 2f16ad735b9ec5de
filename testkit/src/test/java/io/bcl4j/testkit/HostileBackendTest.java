package io.bcl4j.testkit;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalMemory;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjLongConsumer;
import org.junit.jupiter.api.Test;

/** The hostile backend does catch what it is there to catch. */
class HostileBackendTest {
  private static void run(long seed, ObjLongConsumer<Bcl> program) {
    Bcl.run(1, new HostileBackend(seed), bcl -> program.accept(bcl, bcl.memory().allocate(0, 64)));
  }

  /** Writes two words and then a flag, and notes what a reader would see with the flag. */
  private static List<String> sightings(long seed, boolean fence) {
    List<String> seen = new ArrayList<>();
    run(
        seed,
        (bcl, at) -> {
          GlobalMemory memory = bcl.memory();
          MemorySegment view = memory.localSegment(at, 16);
          for (long round = 1; round <= 200; round++) {
            memory.rput(at, MemorySegment.ofArray(new long[] {round, round}));
            if (fence) {
              memory.fence(0);
            }
            memory.store(at + 16, round);
            boolean first = view.get(JAVA_LONG, 0) == round;
            boolean second = view.get(JAVA_LONG, 8) == round;
            seen.add(first == second ? first ? "new" : "old" : first ? "front" : "back");
            memory.flush();
          }
        });
    return seen;
  }

  @Test
  void delaysAndTearsWritesThatNoFenceOrders() {
    assertThat(sightings(1, false)).contains("old", "front", "back", "new");
    assertThat(sightings(1, true)).containsOnly("new");
  }

  @Test
  void theSeedFixesItsChoices() {
    assertThat(sightings(7, false))
        .isEqualTo(sightings(7, false))
        .isNotEqualTo(sightings(8, false));
  }

  @Test
  void rejectsEveryMixOfPlainWritesAndAtomics() {
    List<ObjLongConsumer<Bcl>> steps =
        List.of(
            (bcl, at) -> bcl.memory().getAndAdd(at, 1),
            (bcl, at) -> bcl.memory().rput(at + 7, new byte[2], 0, 2),
            (bcl, at) -> bcl.memory().localSegment(at, 8).set(JAVA_LONG, 0, 5));
    for (int[] order : new int[][] {{0, 1}, {1, 0}, {0, 2, 0}}) {
      for (boolean barriers : new boolean[] {true, false}) {
        ObjLongConsumer<Bcl> program =
            (bcl, at) -> {
              for (int step : order) {
                steps.get(step).accept(bcl, at);
                if (barriers) {
                  bcl.barrier();
                }
              }
            };
        if (barriers) {
          run(1, program);
        } else {
          assertThatThrownBy(() -> run(1, program)).hasMessageContaining("broke the memory model");
        }
      }
    }
  }
}
