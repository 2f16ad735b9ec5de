package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.kit.Action;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.Storage;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Mistakes with the container kit that would make {@code --check} miss a broken promise. */
class KitTest {
  @Test
  void anActionTakesItsExclusionsAtOnce() {
    Action read = Action.of("read it");
    Action write = Action.of("changed it").excluding(read);
    assertThatIllegalStateException().isThrownBy(() -> write.excludingOnOtherRanks(write));
  }

  @RankTest(ranks = 1)
  @RunOn("shm")
  void aPromiseCannotTakeAReservedName(Bcl bcl) {
    try (Container<Storage> container = Container.create(bcl, "Test", "", () -> () -> {})) {
      for (String name : List.of("", "LOCAL")) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> container.promising(name, same -> same));
      }
    }
  }
}
