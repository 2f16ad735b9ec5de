package io.bcl4j.mpj;

import java.io.File;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where the classes of MPJ Express are, and those of the log4j 1.2 that it needs. */
record Installation(URI mpj, URI log4j) {
  private static final String HOME = "MPJ_HOME";

  /** Not {@code mpi.MPI}, which the Java bindings of other MPIs have too. */
  private static final String MPJ_CLASS = "xdev/niodev/NIODevice.class";

  private static final String LOG4J_CLASS = "org/apache/log4j/Logger.class";

  /** Looks on the class path, in MPJ_HOME, and where Debian has it. */
  static Installation find() {
    return find(Installation.class.getClassLoader(), System.getenv(HOME), Path.of("/usr/share"));
  }

  /** An MPJ_HOME that is set must be right, unless the class path makes it needless. */
  static Installation find(ClassLoader classPath, @Nullable String home, Path debian) {
    boolean hasHome = home != null && !home.isEmpty();
    Path lib = (hasHome ? Path.of(home) : debian.resolve("mpj")).resolve("lib");
    URI mpj =
        rootOf(MPJ_CLASS, classPath)
            .or(() -> jar(lib, "mpj.jar"))
            .orElseThrow(() -> missing(hasHome, lib));
    // The class path comes last: its log4j may be a bridge, which needs the rest of that path.
    URI log4j =
        jar(lib, "log4j-1.2")
            .or(() -> jar(debian.resolve("java"), "log4j-1.2.jar"))
            .or(() -> rootOf(LOG4J_CLASS, classPath))
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "MPJ Express needs log4j 1.2. Put its jar on the class path or into %s, or install the package liblog4j1.2-java."
                            .formatted(lib)));
    return new Installation(mpj, log4j);
  }

  private static IllegalStateException missing(boolean hasHome, Path lib) {
    return new IllegalStateException(
        hasHome
            ? "there is no mpj.jar in %s. Set %s to the folder of MPJ Express 0.44, or unset it to use the package libmpj-java."
                .formatted(lib, HOME)
            : "MPJ Express is not installed. Install the package libmpj-java, set %s to the folder of MPJ Express 0.44, or put its mpj.jar on the class path."
                .formatted(HOME));
  }

  /** Returns the entry of the class path that holds a resource. */
  private static Optional<URI> rootOf(String resource, ClassLoader classPath) {
    return Optional.ofNullable(classPath.getResource(resource))
        .map(URL::toString)
        .map(url -> URI.create(url.substring(0, url.length() - resource.length())));
  }

  private static Optional<URI> jar(Path folder, String prefix) {
    File[] jars =
        folder.toFile().listFiles((_, name) -> name.startsWith(prefix) && name.endsWith(".jar"));
    return jars == null
        ? Optional.empty()
        : Stream.of(jars).filter(File::isFile).sorted().findFirst().map(File::toURI);
  }

  URL[] urls() {
    try {
      return new URL[] {mpj.toURL(), log4j.toURL()};
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
  }
}
