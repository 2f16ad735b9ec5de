import org.jspecify.annotations.NullMarked;

/** Distributed dense and sparse matrices, and grids with ghost cells. */
@NullMarked
module io.bcl4j.numeric {
  requires transitive io.bcl4j.containers;
  requires io.bcl4j.io;

  exports io.bcl4j.numeric;
}
