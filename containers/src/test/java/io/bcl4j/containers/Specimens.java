package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One container of each kind and layout, with known contents. The files in {@code checkpoints/v1}
 * are those of size 40, saved by 2 ranks: whatever changes here must still describe them.
 */
final class Specimens {
  enum Color {
    RED,
    GREEN
  }

  record Point(int x, double y, Color color) {}

  record Tagged(String name, List<Point> points) {}

  private static final Codec<Point> POINTS = Codecs.of(Point.class);
  private static final Codec<Tagged> TAGGED = Codecs.of(Tagged.class);

  private Specimens() {}

  /** Takes "save" or "verify", the folder and the size. */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      if (args[0].equals("save")) {
        save(bcl, Path.of(args[1]), Integer.parseInt(args[2]));
      } else {
        verify(bcl, Path.of(args[1]), Integer.parseInt(args[2]));
      }
    }
  }

  private static Point point(long n) {
    return new Point((int) n, n / 4.0, n % 2 == 0 ? Color.RED : Color.GREEN);
  }

  private static List<Point> points(int size) {
    return IntStream.range(0, size).mapToObj(Specimens::point).toList();
  }

  private static List<String> texts(int size) {
    return IntStream.range(0, size).mapToObj(n -> n % 3 == 0 ? "" : "größe " + n).toList();
  }

  private static Map<String, Tagged> tagged(int size) {
    Map<String, Tagged> map = new HashMap<>();
    IntStream.range(0, size).forEach(n -> map.put("key " + n, new Tagged("名" + n, points(n % 4))));
    return map;
  }

  static void save(Team team, Path folder, int size) {
    long[] numbers = LongStream.range(0, size).toArray();
    try (DHashMap<String, Tagged> map = DHashMap.create(team, Codecs.STRING, TAGGED, 0);
        DLongMap longs = DLongMap.create(team, 0);
        DArray<Point> array = DArray.create(team, POINTS, size, Distribution.blockCyclic(3));
        DArray<String> hosted =
            DArray.create(team, Codecs.STRING, size, Distribution.hosted(team.size() - 1));
        BloomFilter<Long> filter = BloomFilter.create(team, Codecs.LONG, size, 1e-7);
        CircularQueue<String> circular = CircularQueue.create(team, 0, Codecs.STRING, size + 2);
        FastQueue<Point> fast = FastQueue.create(team, team.size() - 1, POINTS, size + 1)) {
      if (team.rank() == 0) {
        map.putAll(tagged(size));
        longs.putAll(numbers, LongStream.of(numbers).map(n -> -n).toArray());
        array.setRange(0, points(size));
        IntStream.range(0, size).filter(n -> n % 3 != 0).forEach(n -> hosted.set(n, "größe " + n));
        filter.addAll(numbers);
        circular.addAll(texts(size / 2));
        circular.clear();
        circular.addAll(texts(size));
        fast.addAll(points(size));
      }
      map.save(folder.resolve("map.bcl"));
      longs.save(folder.resolve("long-map.bcl"));
      array.save(folder.resolve("array.bcl"));
      hosted.save(folder.resolve("hosted-array.bcl"));
      filter.save(folder.resolve("bloom-filter.bcl"));
      circular.save(folder.resolve("circular-queue.bcl"));
      fast.save(folder.resolve("fast-queue.bcl"));
    }
  }

  static void verify(Team team, Path folder, int size) {
    long[] numbers = LongStream.range(0, size).toArray();
    try (DHashMap<String, Tagged> map =
            DHashMap.load(team, Codecs.STRING, TAGGED, folder.resolve("map.bcl"));
        DLongMap longs = DLongMap.load(team, folder.resolve("long-map.bcl"));
        DArray<Point> array = DArray.load(team, POINTS, folder.resolve("array.bcl"));
        DArray<String> hosted =
            DArray.load(team, Codecs.STRING, folder.resolve("hosted-array.bcl"));
        BloomFilter<Long> filter =
            BloomFilter.load(team, Codecs.LONG, folder.resolve("bloom-filter.bcl"));
        CircularQueue<String> circular =
            CircularQueue.load(
                team, team.size() - 1, Codecs.STRING, folder.resolve("circular-queue.bcl"));
        FastQueue<Point> fast = FastQueue.load(team, 0, POINTS, folder.resolve("fast-queue.bcl"))) {
      assertThat(List.of(map.mappingCount(), longs.size(), array.length(), hosted.length()))
          .containsOnly((long) size);
      assertThat(array.distribution()).isEqualTo(Distribution.blockCyclic(3));
      assertThat(List.of(circular.capacity(), fast.capacity()))
          .containsExactly(size + 2L, size + 1L);
      if (team.rank() == team.size() - 1) {
        assertThat(map.getAll(tagged(size).keySet()).equals(tagged(size))).isTrue();
        assertThat(longs.getAll(numbers, 1))
            .isEqualTo(LongStream.of(numbers).map(n -> -n).toArray());
        assertThat(array.getRange(0, size)).isEqualTo(points(size));
        assertThat(hosted.getRange(0, size)).isEqualTo(texts(size));
        assertThat(filter.mightContainAll(numbers)).doesNotContain(false);
        assertThat(filter.mightContainAll(LongStream.range(-200, 0).toArray()))
            .doesNotContain(true);
        assertThat(List.copyOf(circular)).isEqualTo(texts(size));
        assertThat(List.copyOf(fast)).isEqualTo(points(size));
        assertThat(circular.offerAll(texts(3))).isEqualTo(2);
      }
    }
  }
}
