package io.bcl4j.launcher;

import io.bcl4j.core.rendezvous.Rendezvous;
import io.bcl4j.launcher.output.Console;
import io.bcl4j.launcher.process.Exec;
import io.bcl4j.launcher.process.Program;
import io.bcl4j.launcher.process.Supervisor;
import java.io.IOException;

/** Starts a program's ranks, or becomes one of them if something else has started this process. */
final class Launch {
  private Launch() {}

  /** Returns the job's exit code. */
  static int run(Program program, JobOptions options)
      throws UsageException, IOException, InterruptedException {
    options.checkBackend(program.classPath());
    if (isRank(options)) {
      Exec.become(program);
    }
    return Supervisor.run(program, options.ranksOrCores(), Console.standard());
  }

  /**
   * The only task of {@code srun -n1}, as workflow managers start it, may ask for ranks of its own.
   */
  private static boolean isRank(JobOptions options) throws UsageException {
    try {
      Rendezvous.checkSettings();
      return Rendezvous.assignedRank().isPresent()
          && !Rendezvous.isLaunched()
          && (Rendezvous.assignedSize() > 1 || options.ranks() <= 1);
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }
}
