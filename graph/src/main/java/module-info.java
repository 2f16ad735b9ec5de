import org.jspecify.annotations.NullMarked;

/** A distributed graph, its file formats and its kernels. */
@NullMarked
module io.bcl4j.graph {
  requires transitive io.bcl4j.containers;
  requires de.siegmar.fastcsv;
  requires io.bcl4j.io;

  exports io.bcl4j.graph;

  opens io.bcl4j.graph.format to
      io.bcl4j.serialization;
}
