package io.bcl4j.algorithms;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codec;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Cuts the order of a sample sort into a bucket for each rank. Equal elements are told apart by
 * their indices, so even a single value is spread evenly, and the sort is stable.
 */
final class Splitters {
  /** A bucket's size is off by about one part in the root of each rank's samples. */
  private static final int SAMPLES = 8192;

  private static final int FEWEST_PER_RANK = 64;

  private Splitters() {}

  /**
   * Collective. Returns the least element of each bucket but the first.
   *
   * @param first the index of this rank's first element
   * @param own gives this rank's elements by their places, of which there are {@code count}
   */
  static <T> List<Indexed<T>> choose(
      Team team,
      Codec<T> codec,
      Comparator<? super T> comparator,
      long first,
      int count,
      IntFunction<T> own) {
    // Every rank gets all samples, so together they are no more than one rank's elements.
    int fitting = Math.ceilDiv(count, team.size());
    List<Indexed<T>> samples =
        new SplittableRandom(team.rank())
            .ints(
                Math.min(fitting, Math.max(SAMPLES / team.size(), FEWEST_PER_RANK)),
                0,
                Math.max(count, 1))
            .mapToObj(place -> new Indexed<>(own.apply(place), first + place))
            .toList();
    return Partials.combine(
        team,
        "comparing the samples of a sort",
        Indexed.codec(codec),
        samples,
        team.size(),
        all -> {
          List<Indexed<T>> sorted = all.sorted(Indexed.order(comparator)).toList();
          return IntStream.range(1, sorted.isEmpty() ? 1 : team.size())
              .mapToObj(rank -> sorted.get((int) ((long) rank * sorted.size() / team.size())))
              .toList();
        });
  }
}
