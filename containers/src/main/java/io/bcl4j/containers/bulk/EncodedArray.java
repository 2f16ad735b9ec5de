package io.bcl4j.containers.bulk;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.array.ArrayOperations;
import io.bcl4j.containers.array.EncodedRanges;
import io.bcl4j.containers.support.Scratch;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads and writes ranges of an array as encoded elements, in a bounded amount of heap. */
public final class EncodedArray {
  /** Takes encoded elements. */
  @FunctionalInterface
  public interface Sink {
    /** Takes an element, as a range of an array that is valid only during the call. */
    void accept(byte[] bytes, int at, int length);
  }

  /** {@link DArray} sets this when it is loaded, so that it needs no public method for it. */
  private static volatile @Nullable Function<DArray<?>, ArrayOperations> access;

  private final ArrayOperations operations;

  /** Works on an array. */
  public EncodedArray(DArray<?> array) {
    this.operations = Objects.requireNonNull(access).apply(array);
  }

  /** Is called by {@link DArray} alone. */
  @SuppressWarnings("exports") // Only this module calls it.
  public static void grantAccess(Function<DArray<?>, ArrayOperations> operationsOfArray) {
    access = operationsOfArray;
  }

  /** Passes on the elements of a range that lies within the array, in their order. */
  public void read(long from, long count, Sink sink) {
    try (Scratch _ = operations.enter()) {
      EncodedRanges.read(operations.shares(), from, count, sink);
    }
  }

  /** Sets the elements from an index on to those that a source passes to the sink it is given. */
  public void write(long from, Consumer<Sink> source) {
    try (Scratch _ = operations.enter()) {
      EncodedRanges.write(operations.shares(), from, source);
    }
  }
}
