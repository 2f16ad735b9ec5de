package io.bcl4j.fuzz;

import java.io.IOException;
import java.util.List;

/** A parser, with valid inputs to start from. */
public interface Target {
  List<byte[]> seeds() throws IOException;

  /** Parses an input. {@link Fuzzer} says which exceptions are refusals. */
  void parse(byte[] input) throws Exception;
}
