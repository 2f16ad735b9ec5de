package io.bcl4j.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

class RankTestTest {
  /** Run by the test below alone: Surefire passes over nested classes. */
  @RunOn({"shm", "shm jvms"})
  static class OneFails {
    @RankTest(ranks = 2)
    void fails(Bcl bcl) {
      assertThat(bcl.rank()).as("the marked assertion").isZero();
      bcl.barrier();
    }

    @RankTest(ranks = 2)
    void passes(Bcl bcl) {
      assertThat(bcl.allReduce(1, Long::sum)).isEqualTo(2);
    }
  }

  @Test
  void anAssertionOnOneRankFailsThatTestAndNoOther() {
    SummaryGeneratingListener listener = new SummaryGeneratingListener();
    LauncherFactory.create()
        .execute(
            LauncherDiscoveryRequestBuilder.request()
                .selectors(selectClass(OneFails.class))
                .build(),
            listener);
    assertThat(listener.getSummary().getTestsSucceededCount()).isEqualTo(2);
    assertThat(listener.getSummary().getFailures())
        .hasSize(2)
        .allSatisfy(
            failure ->
                assertThat(failure.getException()).hasMessageContaining("the marked assertion"));
  }

  @RankTest
  @RunOn("shm jvms")
  void jvmsAreProcessesOfTheirOwn(Bcl bcl) {
    assertThat(Set.copyOf(bcl.allGather(Codecs.LONG, ProcessHandle.current().pid()))).hasSize(3);
  }
}
