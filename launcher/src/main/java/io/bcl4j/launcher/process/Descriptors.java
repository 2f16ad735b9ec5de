package io.bcl4j.launcher.process;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Keeps arguments such as the /dev/fd/63 of {@code <(zcat reads.gz)} working. A rank inherits only
 * the three standard descriptors, so it gets the name under which /proc shows the launcher's.
 */
final class Descriptors {
  private Descriptors() {}

  static List<String> forRanks(List<String> arguments) {
    List<String> result = new ArrayList<>();
    for (String argument : arguments) {
      result.add(argument.contains("/fd/") ? forRanks(argument) : argument);
    }
    return result;
  }

  private static String forRanks(String argument) {
    Matcher matcher =
        Pattern.compile("(|-[A-Za-z]|[^=]+=)/(?:dev|proc/self)/fd/([3-9]|[1-9][0-9]+)")
            .matcher(argument);
    if (!matcher.matches()) {
      return argument;
    }
    String shared = "/proc/" + ProcessHandle.current().pid() + "/fd/" + matcher.group(2);
    return Files.exists(Path.of(shared)) ? matcher.group(1) + shared : argument;
  }
}
