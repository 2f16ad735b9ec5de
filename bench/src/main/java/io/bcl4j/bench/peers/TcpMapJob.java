package io.bcl4j.bench.peers;

import io.bcl4j.bench.harness.Keys;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Our side of {@link HazelcastBenchmark}, with boxed keys and values as Hazelcast has them. */
public final class TcpMapJob {
  static final String PUT = "UCX TCP, DHashMap<Long,Long> put";
  static final String GET = "UCX TCP, DHashMap<Long,Long> get";
  static final String BUFFERED_PUT = "UCX TCP, DHashMap<Long,Long> buffered put";

  private static final int WARM_UP_ENTRIES = 15_000;

  /** A bulk fill is short, so each round has this many, each of an empty map. */
  static final int BULK_FILLS = 8;

  private TcpMapJob() {}

  /** Takes the numbers of warm-ups, of rounds, and of each rank's entries. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      for (int number = -Integer.parseInt(args[0]); number < Integer.parseInt(args[1]); number++) {
        Round round = round(bcl, number, Integer.parseInt(args[2]));
        single(round);
        for (int fill = 0; fill < BULK_FILLS; fill++) {
          bulk(round);
        }
      }
    }
  }

  /** Rounds with a negative number are warm-ups. */
  static Round round(Bcl bcl, int number, int entries) {
    return new Round(bcl, number < 0 ? Math.min(entries, WARM_UP_ENTRIES) : entries, number < 0);
  }

  private static void single(Round round) {
    try (DHashMap<Long, Long> map = create(round)) {
      round.time(PUT, () -> putOwn(round, map::put));
      round.timeGets(GET, () -> getOthers(round, map));
      round.checkSize(map.mappingCount());
    }
  }

  private static void bulk(Round round) {
    try (DHashMap<Long, Long> map = create(round)) {
      try (HashMapBuffer<Long, Long> buffer = HashMapBuffer.open(map)) {
        round.time(
            BUFFERED_PUT,
            () -> {
              putOwn(round, buffer::put);
              buffer.flush();
            });
      }
      round.checkSum(getOthers(round, map.getAll(otherKeys(round))));
      round.checkSize(map.mappingCount());
    }
  }

  private static DHashMap<Long, Long> create(Round round) {
    return DHashMap.create(round.bcl(), Codecs.LONG, Codecs.LONG, round.total());
  }

  static void putOwn(Round round, BiConsumer<Long, Long> put) {
    int rank = round.own();
    for (int i = 0; i < round.entries(); i++) {
      put.accept(Keys.of(rank, i), (long) i);
    }
  }

  /** Returns the sum of the next rank's values. */
  static long getOthers(Round round, Map<Long, Long> map) {
    int rank = round.other();
    long sum = 0;
    for (int i = 0; i < round.entries(); i++) {
      Long value = map.get(Keys.of(rank, i));
      sum += value == null ? -1 : value;
    }
    return sum;
  }

  static List<Long> otherKeys(Round round) {
    return IntStream.range(0, round.entries()).mapToObj(i -> Keys.of(round.other(), i)).toList();
  }
}
