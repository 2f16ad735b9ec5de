package io.bcl4j.algorithms;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.bcl4j.containers.DArray;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;

/**
 * A function of each word of a whole array. Reducing that needs no blocks: one loop over the share
 * lets the loads overlap with the arithmetic, which halves the time in the benchmark {@code
 * algorithms}.
 */
record MappedArray(DArray<?> array, LongUnaryOperator function) {
  MappedArray then(LongUnaryOperator next) {
    return new MappedArray(array, function.andThen(next));
  }

  /** Adds the result to a list, unless this rank's share is empty. */
  void reduceOwn(LongBinaryOperator operator, List<Long> result) {
    MemorySegment own = array.localSegment();
    long count = own.byteSize() / Long.BYTES;
    if (count > 0) {
      long sum = function.applyAsLong(own.getAtIndex(JAVA_LONG, 0));
      for (long i = 1; i < count; i++) {
        sum = operator.applyAsLong(sum, function.applyAsLong(own.getAtIndex(JAVA_LONG, i)));
      }
      result.add(sum);
    }
  }
}
