package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Scratch;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.serialization.ByteWriter;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A buffer's writes as objects: it encodes them for {@link BufferedWrites}, unless {@link HotKeys}
 * keeps them.
 *
 * @param <K> the key type
 * @param <V> the value type
 */
public final class TypedWrites<K, V> {
  private final EntryCodec<K, V> codec;
  private final BufferedWrites writes;
  private final @Nullable HotKeys<K, V> hot;

  /** For codecs of the library, under the channel's lock. */
  private final ByteWriter entry = new ByteWriter();

  /** Whether a flush is under way, whose handlers' writes must not be kept. */
  private volatile boolean flushing;

  /** Collective. {@code kind} names the class that users see. */
  public TypedWrites(
      MapAccess access,
      EntryCodec<K, V> codec,
      String kind,
      @Nullable BiFunction<? super V, ? super V, ? extends @Nullable V> function) {
    this.codec = codec;
    this.hot =
        function != null && HotKeys.suits(codec)
            ? new HotKeys<>(function, (key, value) -> append(Request.MERGE, key, value))
            : null;
    this.writes =
        new BufferedWrites(
            access,
            kind,
            function == null ? null : new Merger<>(codec, function),
            this::afterEvicting);
  }

  /** Buffers a {@link Request#PUT} or a {@link Request#MERGE}. */
  public void send(int kind, K key, V value) {
    if (hot == null) {
      try (Scratch scratch = Scratch.of(Operation.begin())) {
        ByteWriter out = scratch.out();
        writes.send(kind, out, encode(key, value, out));
      }
      return;
    }
    Objects.requireNonNull(key, "a container holds no null keys");
    Objects.requireNonNull(value, "a container holds no null values");
    writes.channel.lock();
    try {
      if (!hot.offer(key, value, kind == Request.MERGE && !flushing)) {
        append(kind, key, value);
      }
    } finally {
      writes.channel.unlock();
    }
  }

  private void append(int kind, K key, V value) {
    entry.truncate(0);
    writes.append(kind, entry, encode(key, value, entry));
  }

  private int encode(K key, V value, ByteWriter out) {
    int keyLength = codec.writeKey(out, key);
    codec.writeValue(out, value);
    return keyLength;
  }

  /** Collective. Returns when all writes so far have been applied. */
  public void flush() {
    writes.flush();
  }

  /** Collective. Flushes, and gives the map back. */
  public void close() {
    writes.close();
  }

  private void afterEvicting(Runnable collective) {
    flushing = true;
    try {
      for (int next = 0; hot != null && next >= 0; ) {
        writes.channel.lock();
        try {
          next = hot.evictSome(next);
        } finally {
          writes.channel.unlock();
        }
      }
      collective.run();
    } finally {
      flushing = false;
    }
  }
}
