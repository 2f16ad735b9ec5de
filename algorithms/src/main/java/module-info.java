import org.jspecify.annotations.NullMarked;

/** Views of distributed data, and collective algorithms on them. */
@NullMarked
module io.bcl4j.algorithms {
  requires transitive io.bcl4j.containers;

  exports io.bcl4j.algorithms;
}
