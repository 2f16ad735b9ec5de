package io.bcl4j.launcher.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Keeps arguments such as the /dev/fd/63 of {@code <(zcat reads.gz)} working. A rank inherits only
 * the three standard descriptors, so it gets the name under which /proc shows the launcher's.
 */
public final class Descriptors {
  private Descriptors() {}

  /**
   * Returns whether an argument, or what follows its {@code =} or its option's letter, names
   * standard input or a pipe.
   */
  public static boolean isStream(String argument) {
    return Stream.of("^", "^-[A-Za-z]", "^[^=]+=")
        .map(option -> argument.replaceFirst(option, ""))
        .anyMatch(Descriptors::namesStream);
  }

  private static boolean namesStream(String name) {
    try {
      return name.matches("-|/dev/stdin|/(dev|proc/self)/fd/0")
          || (!name.equals("/dev/null")
              && Files.readAttributes(Path.of(name), BasicFileAttributes.class).isOther());
    } catch (IOException | InvalidPathException noFile) {
      return false;
    }
  }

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
