package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The ranks of {@link KeysBenchmark}: one kind of key, in turns with {@code long}s. */
public final class KeysJob {
  static final String RECORDS = "records";
  static final String STRINGS = "strings";

  private static final int WARM_UPS = 2;

  /** A key of 16 bytes. */
  public record Edge(long from, long to) {}

  private final Bcl bcl;
  private final int entries;
  private boolean warmUp;
  private long sum;

  private KeysJob(Bcl bcl, int entries) {
    this.bcl = bcl;
    this.entries = entries;
  }

  /** Takes the kind of key, the entries for each rank, and the number of rounds. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      KeysJob job = new KeysJob(bcl, Integer.parseInt(args[1]));
      int rounds = Integer.parseInt(args[2]);
      if (args[0].equals(RECORDS)) {
        job.run(rounds, Codecs.of(Edge.class), i -> new Edge(Keys.of(bcl.rank(), i), i));
      } else {
        String[] words =
            IntStream.range(0, job.entries)
                .mapToObj(i -> "k" + Long.toUnsignedString(Keys.of(bcl.rank(), i), 36))
                .toArray(String[]::new);
        job.run(rounds, Codecs.STRING, i -> words[i]);
      }
    }
  }

  private <K> void run(int rounds, Codec<K> codec, IntFunction<K> key) {
    for (int round = -WARM_UPS; round < rounds; round++) {
      warmUp = round < 0;
      longs();
      typed(codec, key);
    }
  }

  private void longs() {
    int rank = bcl.rank();
    try (DLongMap map = DLongMap.create(bcl, (long) entries * bcl.size())) {
      time("DLongMap put", i -> map.put(Keys.of(rank, i), 1), () -> {});
      try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
        time("DLongMap buffered", i -> buffer.addTo(Keys.of(rank, i), 1), buffer::flush);
      }
      time("DLongMap get", i -> sum += map.getOrDefault(Keys.of(rank, i), 0), this::check);
    }
  }

  private <K> void typed(Codec<K> codec, IntFunction<K> key) {
    try (DHashMap<K, Long> map =
        DHashMap.create(bcl, codec, Codecs.LONG, (long) entries * bcl.size())) {
      time("DHashMap put", i -> map.put(key.apply(i), 1L), () -> {});
      try (HashMapBuffer<K, Long> buffer = HashMapBuffer.open(map, Long::sum)) {
        time("DHashMap buffered", i -> buffer.merge(key.apply(i), 1L), buffer::flush);
      }
      time("DHashMap get", i -> sum += map.getOrDefault(key.apply(i), 0L), this::check);
    }
  }

  private void check() {
    Samples.check(sum == 2L * entries, "the sum of the values");
    sum = 0;
  }

  private void time(String name, IntConsumer each, Runnable end) {
    Samples.time(
        bcl,
        warmUp,
        name,
        entries,
        () -> {
          for (int i = 0; i < entries; i++) {
            each.accept(i);
          }
          end.run();
        });
  }
}
