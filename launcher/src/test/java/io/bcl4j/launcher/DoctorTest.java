package io.bcl4j.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.job.LocalJob.Result;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** This module's tests have only the backend shm on their class path. */
class DoctorTest {
  @Test
  void reportsTheJdkAndEachBackendWithItsRemedy() throws Exception {
    Result result = Command.run(Command.bcl("doctor"));
    assertThat(result.exitCode()).isZero();
    assertThat(result.err()).isEmpty();
    assertThat(result.out())
        .containsSubsequence(
            "JDK " + Runtime.version(),
            "Backend shm: works",
            "MB free",
            "Backend ucx: does not work",
            "io.bcl4j:backend-");
  }

  @Test
  void failsIfNoJobCanRun(@TempDir Path folder) throws Exception {
    Map<String, String> environment = Map.of("BCL_SHM_DIR", folder.resolve("missing").toString());
    try (Command doctor = new Command(Command.bcl("doctor"), environment)) {
      Result result = doctor.finish("");
      assertThat(result.exitCode()).isOne();
      assertThat(result.out()).containsSubsequence("Backend shm: does not work", "BCL_SHM_DIR");
    }
  }
}
