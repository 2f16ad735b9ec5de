package io.bcl4j.core;

import org.jspecify.annotations.Nullable;

/**
 * The shape of a strided transfer: runs of bytes at regular distances, which may differ between
 * global and local memory. It is immutable. This is 3 doubles from each of 10 rows of 100, packed:
 *
 * {@snippet :
 * Strides block = Strides.of(3 * 8).repeat(10, 100 * 8, 3 * 8);
 * }
 */
public final class Strides {
  /** Takes the runs of a transfer. */
  @FunctionalInterface
  public interface RunConsumer {
    /** Takes where one starts on either side, in bytes from the first. */
    void accept(long globalOffset, long localOffset);
  }

  private record Level(long count, long globalStride, long localStride, @Nullable Level inner) {}

  private final long runBytes;
  private final long runs;
  private final long globalSpan;
  private final long localSpan;
  private final @Nullable Level outermost;

  private Strides(
      long runBytes, long runs, long globalSpan, long localSpan, @Nullable Level outermost) {
    this.runBytes = runBytes;
    this.runs = runs;
    this.globalSpan = globalSpan;
    this.localSpan = localSpan;
    this.outermost = outermost;
  }

  /** Returns a single run. */
  public static Strides of(long bytes) {
    if (bytes < 0) {
      throw new IllegalArgumentException("a run cannot have " + bytes + " bytes");
    }
    return new Strides(bytes, bytes == 0 ? 0 : 1, bytes, bytes, null);
  }

  /**
   * Returns {@code count} times this, at distances in bytes. Runs that touch on both sides merge.
   *
   * @throws IllegalArgumentException if a number is negative
   * @throws ArithmeticException if the whole would exceed 2^63 bytes
   */
  public Strides repeat(long count, long globalStride, long localStride) {
    if (count < 0 || globalStride < 0 || localStride < 0) {
      throw new IllegalArgumentException(
          "a count and its strides cannot be negative: %d, %d, %d"
              .formatted(count, globalStride, localStride));
    } else if (count == 0 || runs == 0) {
      return of(0);
    } else if (count == 1) {
      return this;
    } else if (runs == 1 && globalStride == runBytes && localStride == runBytes) {
      return of(Math.multiplyExact(count, runBytes));
    }
    return new Strides(
        runBytes,
        Math.multiplyExact(runs, count),
        Math.addExact(globalSpan, Math.multiplyExact(count - 1, globalStride)),
        Math.addExact(localSpan, Math.multiplyExact(count - 1, localStride)),
        new Level(count, globalStride, localStride, outermost));
  }

  /** Returns the length of each run. */
  public long runBytes() {
    return runBytes;
  }

  /** Returns the number of runs. */
  public long runs() {
    return runs;
  }

  /** Returns the bytes from the start of the first run to the end of the last, in global memory. */
  public long globalSpan() {
    return globalSpan;
  }

  /** Returns the same for local memory. */
  public long localSpan() {
    return localSpan;
  }

  /** Visits the runs. */
  public void forEach(RunConsumer action) {
    if (outermost != null) {
      forEach(outermost, 0, 0, action);
    } else if (runs > 0) {
      action.accept(0, 0);
    }
  }

  private static void forEach(Level level, long global, long local, RunConsumer action) {
    Level inner = level.inner();
    for (long i = 0; i < level.count(); i++) {
      if (inner == null) {
        action.accept(global + i * level.globalStride(), local + i * level.localStride());
      } else {
        forEach(inner, global + i * level.globalStride(), local + i * level.localStride(), action);
      }
    }
  }
}
