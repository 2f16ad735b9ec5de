package io.bcl4j.mpi;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Skips tests unless Debian's two MPIs are there, or {@code bcl.test.requireBackends} is true. */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@ExtendWith(NeedsMpi.Condition.class)
@interface NeedsMpi {
  final class Condition implements ExecutionCondition {
    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
      return Boolean.getBoolean("bcl.test.requireBackends")
              || Stream.of("openmpi", "hydra")
                  .allMatch(name -> Files.exists(Path.of("/usr/bin/mpiexec." + name)))
          ? ConditionEvaluationResult.enabled("MPI is wanted")
          : ConditionEvaluationResult.disabled("openmpi-bin or mpich is not installed");
    }
  }
}
