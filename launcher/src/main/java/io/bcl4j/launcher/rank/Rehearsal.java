package io.bcl4j.launcher.rank;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;

/**
 * Runs the job from which the ranks' AOT cache is made. A cache fits only a class path that starts
 * with the one that it was made with, so the job's own jar gets a separate class loader.
 */
final class Rehearsal {
  private Rehearsal() {}

  /** Takes a jar, and the name of a class in it whose {@code main} has no parameters. */
  static void main(String[] arguments) throws IOException, ReflectiveOperationException {
    URL[] jar = {Path.of(arguments[0]).toUri().toURL()};
    try (URLClassLoader loader = new URLClassLoader(jar)) {
      loader.loadClass(arguments[1]).getMethod("main").invoke(null);
    }
  }
}
