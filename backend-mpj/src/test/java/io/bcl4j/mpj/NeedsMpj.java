package io.bcl4j.mpj;

import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Skips tests on a machine without MPJ Express, unless the backends are required. */
final class NeedsMpj implements ExecutionCondition {
  @Override
  public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
    try {
      return ConditionEvaluationResult.enabled(Installation.find().toString());
    } catch (IllegalStateException missing) {
      if (Boolean.getBoolean("bcl.test.requireBackends")) {
        throw missing;
      }
      return ConditionEvaluationResult.disabled(missing.getMessage());
    }
  }
}
