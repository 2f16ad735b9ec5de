import org.jspecify.annotations.NullMarked;

/** The bcl command: it starts the ranks of a job on this host, and watches over them. */
@NullMarked
@SuppressWarnings("module") // The test kit is built after this module.
module io.bcl4j.launcher {
  requires info.picocli;
  requires io.bcl4j.core;
  requires jdk.compiler;

  exports io.bcl4j.launcher.job to
      io.bcl4j.testkit;

  uses io.bcl4j.core.spi.BackendProvider;
}
