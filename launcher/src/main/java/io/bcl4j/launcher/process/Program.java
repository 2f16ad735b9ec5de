package io.bcl4j.launcher.process;

import io.bcl4j.launcher.rank.RankMain;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * What every rank of a job runs.
 *
 * @param classPath has the library and the launcher too
 * @param environment is added to this process's own
 */
public record Program(
    String mainClass,
    List<String> arguments,
    List<String> classPath,
    List<String> jvmOptions,
    Map<String, String> environment) {

  /** Returns a rank's command line, given how many ranks share this host's cores. */
  List<String> command(int ranksOnHost, List<String> programArguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(JvmFlags.around(jvmOptions, ranksOnHost));
    command.addAll(List.of("-cp", String.join(File.pathSeparator, classPath)));
    command.addAll(List.of(RankMain.class.getName(), mainClass));
    command.addAll(programArguments);
    return command;
  }
}
