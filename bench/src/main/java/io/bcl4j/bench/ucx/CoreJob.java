package io.bcl4j.bench.ucx;

import io.bcl4j.bench.harness.Samples;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Does what ucx_perftest does: rank 0 works on one place of rank 1, which only waits. */
public final class CoreJob {
  static final String ADD = "fetch-add";
  static final String PUT = "1 MB rput";
  static final int PUT_BYTES = 1 << 20;

  private static final int WARM_UPS = 1;
  private static final int ROUNDS = 3;

  private final Bcl bcl;
  private final GlobalMemory memory;
  private final long counter;
  private final long block;
  private long added;
  private byte filling;
  private boolean warmUp;

  private CoreJob(Bcl bcl) {
    this.bcl = bcl;
    this.memory = bcl.memory();
    this.counter = bcl.allAllocate(Codecs.LONG, 1).get(1).address();
    this.block = bcl.allAllocate(Codecs.BYTE, PUT_BYTES).get(1).address();
  }

  /** Takes the number of fetch-adds and of rputs in a round. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      new CoreJob(bcl).run(Integer.parseInt(args[0]), Integer.parseInt(args[1]));
    }
  }

  private void run(int adds, int puts) {
    MemorySegment offHeap = Arena.ofAuto().allocate(PUT_BYTES, 4096);
    MemorySegment onHeap = MemorySegment.ofArray(new byte[PUT_BYTES]);
    for (int round = -WARM_UPS; round < ROUNDS; round++) {
      warmUp = round < 0;
      time(ADD, adds, () -> add(adds));
      timePuts(PUT, offHeap, puts);
      timePuts(PUT + " from an array", onHeap, puts);
    }
  }

  private void add(int count) {
    long last = 0;
    for (int i = 0; i < count; i++) {
      last = memory.getAndAdd(counter, 1);
    }
    added += count;
    Samples.check(last == added - 1, "the counter");
  }

  private void timePuts(String name, MemorySegment source, int count) {
    source.fill(++filling);
    time(name, count, () -> put(source, count));
    if (memory.isLocal(block)) {
      Samples.check(memory.localSegment(block, PUT_BYTES).mismatch(source) < 0, "the bytes put");
    }
  }

  private void put(MemorySegment source, int count) {
    for (int i = 0; i < count; i++) {
      memory.rput(block, source);
    }
    memory.flush(1);
  }

  private void time(String name, int count, Runnable work) {
    Samples.time(bcl, warmUp, name, count, bcl.rank() == 0 ? work : () -> {});
  }
}
