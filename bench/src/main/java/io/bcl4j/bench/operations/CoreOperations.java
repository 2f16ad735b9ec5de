package io.bcl4j.bench.operations;

import static io.bcl4j.bench.operations.Operation.expect;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalMemory;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.function.Consumer;

/** Each rank works on a block of the next rank, which nobody else uses. */
final class CoreOperations {
  private static final int BLOCK = 64 << 10;
  private static final long FILLING = 0x0707_0707_0707_0707L;

  private CoreOperations() {}

  static void forEach(Bcl bcl, Consumer<Operation> measure) {
    GlobalMemory memory = bcl.memory();
    int next = (bcl.rank() + 1) % bcl.size();
    long block = bcl.allAllocate(Codecs.BYTE, BLOCK).get(next).address();
    long word = bcl.allAllocate(Codecs.LONG, 1).get(next).address();
    MemorySegment source = Arena.ofAuto().allocate(BLOCK).fill((byte) FILLING);
    MemorySegment target = Arena.ofAuto().allocate(BLOCK);
    Runnable reset = () -> memory.store(word, 0);

    measure.accept(Operation.of("empty call", n -> n));
    measure.accept(
        Operation.of(
            "rput and flush, 8 bytes",
            n -> {
              memory.rputLong(block, FILLING);
              memory.flush(next);
              return n;
            }));
    measure.accept(
        Operation.of(
            "rput and flush, 64 KB",
            n -> {
              memory.rput(block, source);
              memory.flush(next);
              return n;
            }));
    measure.accept(Operation.of("rget, 8 bytes", _ -> expect(FILLING, memory.rgetLong(block))));
    measure.accept(
        Operation.of(
            "rget, 64 KB",
            _ -> {
              memory.rget(block, target);
              return expect(
                  FILLING, target.get(ValueLayout.JAVA_LONG_UNALIGNED, BLOCK - Long.BYTES));
            }));
    measure.accept(Operation.of("atomic load", _ -> expect(0, memory.load(word))));
    measure.accept(
        Operation.of("swap", n -> expect(n, memory.getAndSet(word, n + 1))).between(reset, reset));
    measure.accept(
        Operation.of("fetch-add", n -> expect(n, memory.getAndAdd(word, 1))).between(reset, reset));
    measure.accept(Operation.of("fetch-or", _ -> expect(0, memory.getAndBitwiseOr(word, 0))));
    measure.accept(
        Operation.of("compare-and-swap", n -> expect(n, memory.compareAndExchange(word, n, n + 1)))
            .between(reset, reset));
    measure.accept(
        Operation.collective(
            "barrier",
            n -> {
              bcl.barrier();
              return n;
            }));
    measure.accept(
        Operation.collective(
            "broadcast", n -> expect(n, bcl.broadcast((int) (n % bcl.size()), n))));
    measure.accept(
        Operation.collective(
            "allReduce", n -> expect(n * bcl.size(), bcl.allReduce(n, Long::sum))));
  }
}
