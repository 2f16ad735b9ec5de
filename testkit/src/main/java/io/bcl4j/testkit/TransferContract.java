package io.bcl4j.testkit;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.GlobalPointer;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.Strides;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/** The part of {@link BackendContract} about allocation, rget and rput. */
abstract class TransferContract {
  private static final int[] SIZES = {0, 1, 7, 8, 100, 4096, 8193, 70_001, 1 << 20, 5_000_003};

  /** Returns the address of that many bytes on each rank. */
  static long[] allocate(Bcl bcl, long bytes) {
    return bcl.allAllocate(Codecs.BYTE, bytes).stream().mapToLong(GlobalPointer::address).toArray();
  }

  static int next(Bcl bcl) {
    return (bcl.rank() + 1) % bcl.size();
  }

  private static byte[] pattern(long seed, int length) {
    byte[] bytes = new byte[length];
    new SplittableRandom(seed).nextBytes(bytes);
    return bytes;
  }

  @RankTest
  protected final void movesEverySizeBetweenEveryPairAndNoByteMore(Bcl bcl) {
    GlobalMemory memory = bcl.memory();
    for (int size : SIZES) {
      long[] at = allocate(bcl, size + 6);
      for (int distance = 0; distance < bcl.size(); distance++) {
        int target = (bcl.rank() + distance) % bcl.size();
        memory.rput(at[target] + 3, pattern(target + distance, size + 5), 5, size);
        bcl.barrier();
        byte[] expected = new byte[size + 6];
        System.arraycopy(pattern(bcl.rank() + distance, size + 5), 5, expected, 3, size);
        assertArrayEquals(
            expected, memory.localSegment(at[bcl.rank()], size + 6).toArray(JAVA_BYTE));
        byte[] read = new byte[size + 6];
        memory.rget(at[target] + 3, read, 3, size);
        System.arraycopy(pattern(target + distance, size + 5), 5, expected, 3, size);
        assertArrayEquals(expected, read);
        bcl.barrier();
      }
      memory.free(at[bcl.rank()]);
    }
  }

  @RankTest
  protected final void movesNativeMemoryAndPrimitiveArrays(Bcl bcl) {
    GlobalMemory memory = bcl.memory();
    long[] values = LongStream.range(0, 50_000).map(i -> i * 31 + bcl.rank()).toArray();
    long at = allocate(bcl, 16L * values.length)[next(bcl)];
    try (Arena arena = Arena.ofConfined()) {
      memory.rput(at, MemorySegment.ofArray(values));
      memory.rput(at + 8L * values.length, arena.allocateFrom(JAVA_LONG, values));
      memory.flush(next(bcl));
      MemorySegment first = arena.allocate(JAVA_LONG, values.length);
      long[] second = new long[values.length];
      memory.rgetAsync(at, first);
      memory.rgetAsync(at + 8L * values.length, MemorySegment.ofArray(second));
      memory.await(next(bcl));
      assertArrayEquals(values, first.toArray(JAVA_LONG));
      assertArrayEquals(values, second);
    }
  }

  @RankTest
  protected final void movesStridedRunsAndNothingBetweenThem(Bcl bcl) {
    GlobalMemory memory = bcl.memory();
    long at = allocate(bcl, 40_000)[next(bcl)];
    Strides strides = Strides.of(3).repeat(10, 7, 4).repeat(400, 100, 50);
    byte[] source = pattern(bcl.rank(), 20_000);
    memory.rput(at, MemorySegment.ofArray(source), strides);
    memory.flush(next(bcl));
    byte[] whole = new byte[40_000];
    byte[] runs = new byte[20_000];
    memory.rgetAsync(at, whole, 0, whole.length);
    memory.rget(at, MemorySegment.ofArray(runs), strides);
    for (int i = 0; i < whole.length; i++) {
      boolean inRun = i % 100 < 70 && i % 100 % 7 < 3;
      assertEquals(inRun ? source[i / 100 * 50 + i % 100 / 7 * 4 + i % 100 % 7] : 0, whole[i]);
    }
    for (int i = 0; i < runs.length; i++) {
      assertEquals(i % 50 < 40 && i % 50 % 4 < 3 ? source[i] : 0, runs[i]);
    }
    assertThrows(
        IndexOutOfBoundsException.class,
        () -> memory.rget(at, MemorySegment.ofArray(new byte[19_000]), strides));
  }

  @RankTest
  protected final void letsASourceBeReusedOnceTheWriteReturns(Bcl bcl) {
    GlobalMemory memory = bcl.memory();
    long[] at = allocate(bcl, 2000 * 8);
    long[] word = new long[1];
    for (int i = 0; i < 2000; i++) {
      word[0] = i;
      memory.rput(at[next(bcl)] + 8L * i, MemorySegment.ofArray(word));
    }
    bcl.barrier();
    assertArrayEquals(
        LongStream.range(0, 2000).toArray(),
        memory.localSegment(at[bcl.rank()], 2000 * 8).toArray(JAVA_LONG));
  }

  @RankTest
  protected final void completesManyPostedReadsTogether(Bcl bcl) {
    GlobalMemory memory = bcl.memory();
    int count = 5000;
    long[] at = allocate(bcl, count * 24L);
    memory
        .localSegment(at[bcl.rank()], count * 24L)
        .copyFrom(MemorySegment.ofArray(pattern(bcl.rank(), count * 24)));
    bcl.barrier();
    byte[][] read = new byte[bcl.size()][count * 24];
    for (int i = 0; i < count * 24; i += 24) {
      for (int rank = 0; rank < bcl.size(); rank++) {
        memory.rgetAsync(at[rank] + i, read[rank], i, 24);
      }
    }
    memory.flush();
    for (int rank = 0; rank < bcl.size(); rank++) {
      assertArrayEquals(pattern(rank, count * 24), read[rank]);
    }
  }

  @RankTest
  protected final void completesOtherThreadsWritesAtABarrier(Bcl bcl) throws InterruptedException {
    long[] at = allocate(bcl, 8);
    Thread.ofPlatform().start(() -> bcl.memory().rputLong(at[next(bcl)], 42)).join();
    bcl.barrier();
    assertEquals(42, bcl.memory().localSegment(at[bcl.rank()], 8).get(JAVA_LONG, 0));
  }

  @RankTest
  protected final void followsPointersStoredInGlobalMemory(Bcl bcl) {
    GlobalMemory memory = bcl.memory();
    List<GlobalPointer<GlobalPointer<Long>>> links =
        bcl.allAllocate(GlobalPointer.codec(memory, Codecs.LONG), 1);
    assertTrue(links.get(bcl.rank()).rget().isNull());
    GlobalPointer<Long> mine = memory.allocate(next(bcl), Codecs.LONG, 3);
    mine.rputAll(List.of(1L, 2L, 100L + bcl.rank()));
    memory.fence(bcl.rank());
    links.get(bcl.rank()).rput(mine.plus(2));
    bcl.barrier();
    GlobalPointer<Long> theirs = links.get(next(bcl)).rget();
    assertEquals(100L + next(bcl), theirs.rgetAsync().get());
    assertEquals(List.of(1L, 2L), theirs.plus(-2).rget(2));
    assertEquals(2, theirs.minus(theirs.plus(-2)));
  }

  @RankTest
  protected final void allocatesZeroedMemoryOnAnyRankAndReusesIt(Bcl bcl) {
    GlobalMemory memory = bcl.memory();
    for (int i = 0; i < 20; i++) {
      int size = 1 + i * 3001;
      long at = memory.allocate(0, size);
      byte[] read = new byte[size];
      memory.rget(at, read, 0, size);
      assertArrayEquals(new byte[size], read);
      memory.rput(at, pattern(bcl.rank(), size), 0, size);
      memory.flush(0);
      memory.rget(at, read, 0, size);
      assertArrayEquals(pattern(bcl.rank(), size), read);
      memory.free(at);
    }
  }

  @RankTest
  protected final void refusesWhatIsOutsideTheSegmentOrTooLargeForIt(Bcl bcl) {
    GlobalMemory memory = bcl.memory();
    long at = allocate(bcl, 8)[next(bcl)];
    assertThrows(IndexOutOfBoundsException.class, () -> memory.rgetLong(at + (1L << 39)));
    assertThrows(IndexOutOfBoundsException.class, () -> memory.load(0));
    assertThrows(IllegalArgumentException.class, () -> memory.load(at + 4));
    assertThrows(OutOfGlobalMemoryException.class, () -> memory.allocate(next(bcl), 1L << 45));
    assertThrows(
        OutOfGlobalMemoryException.class,
        () -> bcl.allAllocate(Codecs.LONG, bcl.rank() == 1 ? 1L << 50 : 1));
    assertEquals(0, memory.load(at));
  }
}
