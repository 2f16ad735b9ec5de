package io.bcl4j.faults;

import static io.bcl4j.faults.Plan.Backend.MPJ;
import static io.bcl4j.faults.Plan.Backend.SHM;
import static io.bcl4j.faults.Plan.Backend.UCX_TCP;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.bcl4j.core.internal.Backends;
import io.bcl4j.faults.Plan.Fault;
import io.bcl4j.faults.Plan.Stage;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The short form of {@code scripts/test-faults}. */
@EnabledOnOs(OS.LINUX)
class FaultCampaignTest {
  static List<Plan> plans() {
    return List.of(
        new Plan(SHM, false, Fault.KILL, 0, Stage.WORK, 300),
        new Plan(SHM, false, Fault.THROW, 1, Stage.WORK, 100),
        new Plan(SHM, true, Fault.KILL, Plan.LAUNCHER, Stage.INIT, 100),
        new Plan(UCX_TCP, false, Fault.KILL, 2, Stage.WORK, 1_000),
        new Plan(UCX_TCP, true, Fault.KILL, Plan.LAUNCHER, Stage.WORK, 30),
        new Plan(MPJ, false, Fault.EXIT, 1, Stage.WORK, 300));
  }

  @ParameterizedTest
  @MethodSource("plans")
  void aFaultEndsTheJobAndLeavesNothing(Plan plan, @TempDir Path folder) throws Exception {
    assumeTrue(Boolean.getBoolean("bcl.test.requireBackends") || isInstalled(plan.backend()));

    Verdict verdict = Trial.run(plan, folder, "");

    assertThat(verdict.problems()).as("%s%n%s", plan, verdict.evidence()).isEmpty();
  }

  private static boolean isInstalled(Plan.Backend backend) {
    try {
      Backends.find(backend.environment().get("BCL_BACKEND")).diagnose();
      return true;
    } catch (IllegalStateException missing) {
      return false;
    }
  }
}
