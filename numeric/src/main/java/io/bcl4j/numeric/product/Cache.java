package io.bcl4j.numeric.product;

import io.bcl4j.numeric.tiles.Area;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** The blocks that were fetched last. It keeps at least two: the one in use, and the next. */
final class Cache<V> {
  private final SequencedMap<Area, V> blocks = new LinkedHashMap<>(16, 0.75f, true);
  private final ToLongFunction<V> bytesOf;
  private final long budgetBytes;
  private long bytes;

  Cache(long budgetBytes, ToLongFunction<V> bytesOf) {
    this.budgetBytes = budgetBytes;
    this.bytesOf = bytesOf;
  }

  /** The fetch gets a block that has made room, if any, to use its memory again. */
  V get(Area area, Function<Optional<V>, V> fetch) {
    V block = blocks.get(area);
    if (block == null) {
      Optional<V> dropped = Optional.empty();
      while (bytes >= budgetBytes && blocks.size() > 1) {
        dropped = Optional.of(blocks.pollFirstEntry().getValue());
        bytes -= bytesOf.applyAsLong(dropped.get());
      }
      block = fetch.apply(dropped);
      bytes += bytesOf.applyAsLong(block);
      blocks.put(area, block);
    }
    return block;
  }
}
