import org.jspecify.annotations.NullMarked;

/** Distributed containers, built on the core's one-sided operations alone. */
@NullMarked
module io.bcl4j.containers {
  requires transitive io.bcl4j.core;

  exports io.bcl4j.containers;
}
