package io.bcl4j.bench.operations;

import static io.bcl4j.bench.operations.Operation.expect;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.containers.BloomFilter;
import io.bcl4j.containers.DArray;
import io.bcl4j.containers.Exchange;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** The containers that take no promises, at random places on all ranks. */
final class OtherOperations {
  private static final int SIZE = 1 << 20;

  /** So many items are in the filter for certain. */
  private static final int KNOWN = 1 << 16;

  private OtherOperations() {}

  static void forEach(Bcl bcl, Consumer<Operation> measure) {
    try (BloomFilter<Long> filter = BloomFilter.create(bcl, Codecs.LONG, SIZE, 0.01)) {
      filter.addAll(LongStream.range(0, KNOWN).toArray());
      measure.accept(
          Operation.of(
              "Bloom mightContain", n -> expect(1, filter.mightContain(n % KNOWN) ? 1 : 0)));
      measure.accept(Operation.of("Bloom add", n -> filter.add(Keys.of(bcl.rank(), n)) ? 1 : 0));
    }
    try (DArray<Long> array = DArray.create(bcl, Codecs.LONG, SIZE)) {
      measure.accept(Operation.of("array get", n -> expect(0, array.getLong(index(bcl, n)))));
      measure.accept(
          Operation.of(
              "array set",
              n -> {
                array.setLong(index(bcl, n), 0);
                return n;
              }));
      measure.accept(
          Operation.of("array getAndAdd", n -> expect(0, array.getAndAdd(index(bcl, n), 0))));
    }
    long[] unhandled = new long[1];
    try (Exchange<Long> exchange =
        Exchange.open(bcl, Codecs.LONG, (item, _) -> unhandled[0] -= item)) {
      Runnable check =
          () -> {
            exchange.flush();
            expect(0, bcl.allReduce(unhandled[0], Long::sum));
          };
      measure.accept(
          Operation.of(
                  "exchange send",
                  n -> {
                    unhandled[0]++;
                    exchange.send((int) (n % bcl.size()), 1L);
                    return n;
                  })
              .between(() -> {}, check));
    }
  }

  private static long index(Bcl bcl, long number) {
    return Keys.of(bcl.rank(), number) & (SIZE - 1);
  }
}
