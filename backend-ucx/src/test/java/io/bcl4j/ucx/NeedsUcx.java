package io.bcl4j.ucx;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Skips tests where UCX is missing, or fails them if {@code bcl.test.requireBackends} is true. */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@ExtendWith(NeedsUcx.Condition.class)
@interface NeedsUcx {
  final class Condition implements ExecutionCondition {
    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
      try {
        Library.load();
        return ConditionEvaluationResult.enabled("UCX is installed");
      } catch (IllegalStateException missing) {
        if (Boolean.getBoolean("bcl.test.requireBackends")) {
          throw missing;
        }
        return ConditionEvaluationResult.disabled(missing.getMessage());
      }
    }
  }
}
