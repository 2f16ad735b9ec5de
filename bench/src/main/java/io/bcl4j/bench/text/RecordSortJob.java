package io.bcl4j.bench.text;

import io.bcl4j.algorithms.Algorithms;
import io.bcl4j.bench.harness.Keys;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.DArray;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sorts records by a comparator, in turns with one JVM that sorts the same objects. */
public final class RecordSortJob {
  static final String SORT = "Algorithms.sort of records";
  static final String JDK_SORT = "Arrays.parallelSort of the same records";

  private static final Comparator<Event> BY_TIME = Comparator.comparingLong(Event::time);

  /** A record of 16 bytes. */
  public record Event(long time, long source) {}

  private RecordSortJob() {}

  /** Takes a rank's number of records, and the number of rounds. One more round warms up. */
  public static void main(String[] args) {
    int each = Integer.parseInt(args[0]);
    try (Bcl bcl = Bcl.init()) {
      for (int round = -1; round < Integer.parseInt(args[1]); round++) {
        sortBothWays(bcl, each, round < 0);
      }
    }
  }

  private static void sortBothWays(Bcl bcl, int each, boolean warmUp) {
    Event[] all =
        IntStream.range(0, bcl.rank() == 0 ? bcl.size() : 0)
            .boxed()
            .flatMap(rank -> events(rank, each))
            .toArray(Event[]::new);
    try (DArray<Event> array =
        DArray.collect(bcl, Codecs.of(Event.class), events(bcl.rank(), each))) {
      Samples.time(bcl, warmUp, JDK_SORT, array.length(), () -> Arrays.parallelSort(all, BY_TIME));
      Samples.time(bcl, warmUp, SORT, array.length(), () -> Algorithms.sort(array, BY_TIME));
      for (int i = 0; i < all.length; i += 997) {
        Samples.check(array.get(i).equals(all[i]), "the order of the records");
      }
    }
  }

  private static Stream<Event> events(int rank, int count) {
    return IntStream.range(0, count).mapToObj(i -> new Event(Keys.of(rank, i), i));
  }
}
