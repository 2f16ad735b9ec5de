package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.stream.Stream;
import junit.framework.TestResult;
import junit.framework.TestSuite;

final class GuavaSuites {
  private GuavaSuites() {}

  static void assertPasses(TestSuite suite, int atLeastTests) {
    TestResult result = new TestResult();
    suite.run(result);
    assertThat(
            Stream.concat(
                    Collections.list(result.errors()).stream(),
                    Collections.list(result.failures()).stream())
                .map(failure -> failure.failedTest() + ": " + failure.trace())
                .limit(3))
        .isEmpty();
    assertThat(result.runCount()).isGreaterThan(atLeastTests);
  }
}
