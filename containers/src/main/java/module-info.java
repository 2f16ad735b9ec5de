import org.jspecify.annotations.NullMarked;

/** Distributed containers, built on the core's exported packages alone. */
@NullMarked
module io.bcl4j.containers {
  requires transitive io.bcl4j.core;

  exports io.bcl4j.containers;
}
