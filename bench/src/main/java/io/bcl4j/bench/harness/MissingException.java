package io.bcl4j.bench.harness;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** A benchmark needs something that is not installed. The others still run. */
public final class MissingException extends IOException {
  private static final long serialVersionUID = 1;

  private MissingException(String what, String debianPackage) {
    super(what + " is missing. Install the package " + debianPackage + ".");
  }

  /** Throws unless a command is on the path. */
  public static void requireCommand(String command, String debianPackage) throws MissingException {
    String[] folders = System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1);
    if (Arrays.stream(folders).noneMatch(folder -> Files.isExecutable(Path.of(folder, command)))) {
      throw new MissingException(command, debianPackage);
    }
  }

  /** Throws unless a file is there. */
  public static void requireFile(Path file, String debianPackage) throws MissingException {
    if (!Files.exists(file)) {
      throw new MissingException(file.toString(), debianPackage);
    }
  }
}
