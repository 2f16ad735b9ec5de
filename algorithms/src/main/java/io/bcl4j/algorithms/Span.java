package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;

/**
 * The elements of an array that a view depends on: for its index i, {@code width} from {@code
 * offset + step * i} on.
 */
record Span(DArray<?> array, long offset, long step, long width) {
  Span select(long from, long every) {
    return new Span(array, offset + from * step, step * every, width);
  }

  Span overlap(int elements) {
    return new Span(array, offset, step, width + (elements - 1) * step);
  }

  /**
   * Returns whether writing an index of one view might change what another has at a different
   * index.
   */
  @SuppressWarnings("ReferenceEquality") // The very same array.
  boolean clashesWith(Span written, long length) {
    boolean inStep = width == 1 && step == written.step;
    return array == written.array
        && length > 1
        && !(inStep && (offset == written.offset || (offset - written.offset) % step != 0))
        && offset < written.end(length)
        && written.offset < end(length);
  }

  private long end(long length) {
    return offset + (length - 1) * step + width;
  }
}
