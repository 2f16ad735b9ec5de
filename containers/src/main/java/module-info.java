import org.jspecify.annotations.NullMarked;

/** Distributed containers, built on the core's exported packages alone. */
@NullMarked
@SuppressWarnings("module") // The module algorithms is built after this one.
module io.bcl4j.containers {
  requires transitive io.bcl4j.core;

  exports io.bcl4j.containers;
  exports io.bcl4j.containers.bulk to
      io.bcl4j.algorithms;
}
