package io.bcl4j.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.util.List;

class CompilerHintsTest {
  private static final String PREFIX = "-XX:CompileCommand=dontinline,";

  /** The JVM ignores a hint for a method that has been renamed. */
  @RankTest(ranks = 1)
  @RunOn("shm jvms")
  void eachHintThatARankGetsNamesAMethodOfTheLibrary(Bcl bcl) throws ClassNotFoundException {
    List<String> hints =
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(flag -> flag.startsWith(PREFIX))
            .toList();
    assertThat(hints).isNotEmpty();
    for (String hint : hints) {
      String[] parts = hint.substring(PREFIX.length()).split("::", 2);
      assertThat(Class.forName(parts[0]).getDeclaredMethods())
          .as(hint)
          .extracting(Method::getName)
          .anyMatch(name -> name.matches(parts[1].replace("*", ".*")));
    }
  }
}
