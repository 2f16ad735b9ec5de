package io.bcl4j.bench.operations;

import java.util.function.LongUnaryOperator;

/**
 * A call that all ranks make again and again.
 *
 * @param call takes a number that counts up, and checks its own result
 * @param collective whether all ranks must make it equally often
 * @param before is collective, and comes before each run of calls, untimed
 * @param after is collective, and follows each run
 */
record Operation(
    String name, LongUnaryOperator call, boolean collective, Runnable before, Runnable after) {

  static Operation of(String name, LongUnaryOperator call) {
    return new Operation(name, call, false, () -> {}, () -> {});
  }

  static Operation collective(String name, LongUnaryOperator call) {
    return new Operation(name, call, true, () -> {}, () -> {});
  }

  Operation between(Runnable first, Runnable last) {
    return new Operation(name, call, collective, first, last);
  }

  /** Returns {@code found}, or fails the benchmark if that is not the right result. */
  static long expect(long expected, long found) {
    if (found != expected) {
      throw new IllegalStateException("wrong result: " + found + " in place of " + expected);
    }
    return found;
  }
}
