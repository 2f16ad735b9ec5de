package io.bcl4j.bench.peers;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.stream.IntStream;
import net.openhft.chronicle.map.ChronicleMap;
import org.jspecify.annotations.Nullable;

/**
 * From strings of 20 bytes to arrays of 100. Chronicle Map is told that the sizes are constant, and
 * reads into one array; ours knows neither size, and returns a new array.
 */
final class StringMaps {
  static final String OURS = "DHashMap<String,byte[]>";
  static final String THEIRS = "ChronicleMap<String,byte[]>";

  private static final int VALUE_BYTES = 100;
  private static final int NUMBER_AT = VALUE_BYTES - Integer.BYTES;
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  private final String[] own;
  private final String[] other;

  StringMaps(Bcl bcl, int entries) {
    own = keys(bcl.rank(), entries);
    other = keys((bcl.rank() + 1) % bcl.size(), entries);
    System.gc(); // Or the first timings would pay for moving the keys.
  }

  private static String[] keys(int rank, int entries) {
    return IntStream.range(0, entries)
        .mapToObj(i -> "key:" + HexFormat.of().toHexDigits(Keys.of(rank, i)))
        .toArray(String[]::new);
  }

  void ours(Round round) {
    try (DHashMap<String, byte[]> map =
        DHashMap.create(round.bcl(), Codecs.STRING, Codecs.BYTES, round.total())) {
      round.time(OURS + " put", () -> put(map, round.entries()));
      round.timeGets(OURS + " get", () -> get(map, round.entries()));
      round.checkSize(map.mappingCount());
    }
    round.bcl().barrier();
  }

  void theirs(Round round) throws IOException {
    SharedChronicle.use(
        round,
        ChronicleMap.of(String.class, byte[].class)
            .constantKeySizeBySample(own[0])
            .constantValueSizeBySample(new byte[VALUE_BYTES]),
        map -> {
          round.time(THEIRS + " put", () -> put(map, round.entries()));
          round.timeGets(THEIRS + " get", () -> get(map, round.entries()));
        });
  }

  // Each map has loops of its own, so that the JIT sees one class at each call.

  private void put(DHashMap<String, byte[]> map, int entries) {
    ByteBuffer value = ByteBuffer.allocate(VALUE_BYTES);
    for (int i = 0; i < entries; i++) {
      map.put(own[i], value.putInt(NUMBER_AT, i).array());
    }
  }

  private void put(ChronicleMap<String, byte[]> map, int entries) {
    ByteBuffer value = ByteBuffer.allocate(VALUE_BYTES);
    for (int i = 0; i < entries; i++) {
      map.put(own[i], value.putInt(NUMBER_AT, i).array());
    }
  }

  private long get(DHashMap<String, byte[]> map, int entries) {
    long sum = 0;
    for (int i = 0; i < entries; i++) {
      sum += number(map.get(other[i]));
    }
    return sum;
  }

  private long get(ChronicleMap<String, byte[]> map, int entries) {
    byte[] value = new byte[VALUE_BYTES];
    long sum = 0;
    for (int i = 0; i < entries; i++) {
      sum += number(map.getUsing(other[i], value));
    }
    return sum;
  }

  private static int number(byte @Nullable [] value) {
    return value == null ? -1 : (int) INTS.get(value, NUMBER_AT);
  }
}
