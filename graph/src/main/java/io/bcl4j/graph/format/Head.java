package io.bcl4j.graph.format;

import java.io.IOException;

/** What a file's lines have told so far, which decides how the next one is read. */
public sealed interface Head permits Preamble, Table, Adjacency, Metis, Matrix {
  /** Returns the head after a line. It has no other effect. */
  Head next(Settings settings, long line, byte[] text, int from, int to) throws IOException;

  /** Reads the line that has led to this head. */
  void read(GraphParser parser, byte[] text, int from, int to) throws IOException;

  /** Refuses a file that cannot end here. */
  default void end(Settings settings) throws IOException {}
}
