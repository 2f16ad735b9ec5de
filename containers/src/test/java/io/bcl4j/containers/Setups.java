package io.bcl4j.containers;

import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.launcher.rank.Examination;

final class Setups {
  private Setups() {}

  /** Under scripts/test every backend must work, so a missing one fails the test that needs it. */
  static boolean works(String backend) {
    return Boolean.getBoolean("bcl.test.requireBackends")
        || LocalJob.of(Examination.class)
                .ranks(1)
                .arguments(Examination.FACTS, backend)
                .run()
                .exitCode()
            == 0;
  }
}
