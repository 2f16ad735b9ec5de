package io.bcl4j.bench.map;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.util.SplittableRandom;

/** What mapped memory alone costs, with no library in the way. */
final class Floors {
  private static final VarHandle WORD = JAVA_LONG.varHandle();
  private static final int LINE = 64;

  private final MemorySegment memory;
  private final long lines;
  private long position;

  /** Links all cache lines into one random cycle. */
  Floors(MemorySegment memory) {
    this.memory = memory;
    this.lines = memory.byteSize() / LINE;
    SplittableRandom random = new SplittableRandom(1);
    for (long line = 1; line < lines; line++) {
      long before = random.nextLong(line) * LINE;
      memory.set(JAVA_LONG, line * LINE, memory.get(JAVA_LONG, before));
      memory.set(JAVA_LONG, before, line * LINE);
    }
  }

  /** Each read needs the one before, so no two misses overlap. */
  void dependentReads(long count) {
    long at = position;
    for (long i = 0; i < count; i++) {
      at = memory.get(JAVA_LONG, at);
    }
    position = at;
  }

  /** No CAS needs another, so the processor may overlap their misses. */
  void independentCases(long count) {
    long won = 0;
    for (long i = 0; i < count; i++) {
      long at = Math.unsignedMultiplyHigh(Keys.of(0, i), lines) * LINE + Long.BYTES;
      won += (boolean) WORD.compareAndSet(memory, at, 0L, 0L) ? 1 : 0;
    }
    Samples.check(won == count, "every CAS should win");
  }
}
