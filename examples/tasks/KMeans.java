import io.bcl4j.core.*;
import io.bcl4j.serialization.*;
import io.bcl4j.tasks.*;
import java.util.*;
import java.util.concurrent.CompletableFuture;
import java.util.stream.*;

/** Clusters seeded points. They stay on their ranks, and rank 0 sends the centres to them. */
public class KMeans {
  record Point(long x, long y) {
    long distance(Point other) {
      return (x - other.x) * (x - other.x) + (y - other.y) * (y - other.y);
    }
  }

  static Point point(int number) {
    SplittableRandom random = new SplittableRandom(number);
    return new Point(random.nextInt(3) * 1000L + random.nextInt(900), random.nextInt(2000));
  }

  /** Returns three numbers for each centre: how many points are nearest to it, and their sums. */
  static long[] assign(List<Point> points, List<Point> centres) {
    long[] sums = new long[3 * centres.size()];
    for (Point point : points) {
      int at =
          3 * centres.indexOf(Collections.min(centres, Comparator.comparingLong(point::distance)));
      sums[at]++;
      sums[at + 1] += point.x();
      sums[at + 2] += point.y();
    }
    return sums;
  }

  public static void main(String[] arguments) {
    int count = Integer.parseInt(arguments[0]);
    try (Bcl bcl = Bcl.init();
        Tasks tasks = Tasks.open(bcl)) {
      PerRank<List<Point>> points =
          tasks.perRank(
              IntStream.range(0, count)
                  .filter(i -> i % bcl.size() == bcl.rank())
                  .mapToObj(KMeans::point)
                  .toList());
      List<Point> centres = IntStream.range(0, 4).mapToObj(KMeans::point).toList();
      for (int round = 0; round < 10 && bcl.rank() == 0; round++) {
        List<Point> old = centres;
        List<CompletableFuture<long[]>> parts =
            IntStream.range(0, bcl.size())
                .mapToObj(rank -> tasks.call(rank, Codecs.LONGS, () -> assign(points.get(), old)))
                .toList();
        long[] sums = new long[3 * old.size()];
        parts.forEach(part -> Arrays.setAll(sums, i -> sums[i] + part.join()[i]));
        centres =
            IntStream.range(0, old.size())
                .mapToObj(
                    i ->
                        sums[3 * i] == 0
                            ? old.get(i)
                            : new Point(
                                sums[3 * i + 1] / sums[3 * i], sums[3 * i + 2] / sums[3 * i]))
                .toList();
      }
      if (bcl.rank() == 0) {
        centres.forEach(centre -> System.out.println(centre.x() + " " + centre.y()));
      }
    }
  }
}
