package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Team;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import junit.framework.Test;
import junit.framework.TestResult;
import junit.framework.TestSuite;

final class GuavaSuites {
  private GuavaSuites() {}

  /**
   * One caller waits for each answer here, which takes minutes where operations are messages. Those
   * backends get every twentieth test, unless BCL_TEST_WHOLE is set.
   */
  static void assertPasses(Team team, TestSuite suite, int atLeastTests) {
    int step = Tests.isBrief(team) ? 20 : 1;
    List<Test> tests = leaves(suite).toList();
    TestResult result = new TestResult();
    for (int i = 0; i < tests.size(); i += step) {
      tests.get(i).run(result);
    }
    assertThat(
            Stream.concat(
                    Collections.list(result.errors()).stream(),
                    Collections.list(result.failures()).stream())
                .map(failure -> failure.failedTest() + ": " + failure.trace())
                .limit(3))
        .isEmpty();
    assertThat(result.runCount()).isGreaterThan(atLeastTests / step);
  }

  private static Stream<Test> leaves(Test test) {
    return test instanceof TestSuite suite
        ? Collections.list(suite.tests()).stream().flatMap(GuavaSuites::leaves)
        : Stream.of(test);
  }
}
