package io.bcl4j.graph.store;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Numbers all ranks' labels from 0, in their order. Each rank merges one range of labels, and tells
 * the numbers to the ranks that have sent them.
 *
 * @param numbers those of the labels that this rank has passed
 * @param merged the range that this rank has merged
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record Numbering<T>(int count, int[] numbers, Run<T> merged) {
  /** The labels of consecutive vertices. */
  record Run<T>(long first, List<T> labels) {}

  /** Collective. Takes distinct labels in their order. */
  static <T extends Comparable<T>> Numbering<T> of(Team team, Codec<T> codec, List<T> own) {
    long stride = Partition.samplingStride(team, team.allReduce(own.size(), Long::sum));
    List<T> samples =
        LongStream.iterate(0, i -> i < own.size(), i -> i + stride)
            .mapToObj(i -> own.get((int) i))
            .toList();
    List<T> splitters = Partition.splitters(team, codec, samples);
    List<List<T>> ranges = new ArrayList<>();
    for (int rank = 0, from = 0; rank < team.size(); rank++) {
      int found =
          rank < splitters.size() ? Collections.binarySearch(own, splitters.get(rank)) : own.size();
      int to = found < 0 ? ~found : found;
      ranges.add(own.subList(from, to));
      from = to;
    }
    List<List<T>> asked = team.allToAll(Codecs.listOf(codec), ranges);
    List<T> merged = asked.stream().flatMap(List::stream).sorted().distinct().toList();
    long count = team.allReduce(merged.size(), Long::sum);
    if (count > Partition.MOST_VERTICES) {
      throw new IllegalArgumentException(
          "a graph may have " + Partition.MOST_VERTICES + " vertices, and this has " + count);
    }
    int first = (int) team.scan(merged.size(), Long::sum) - merged.size();
    List<int[]> answers =
        team.allToAll(
            Codecs.INTS, asked.stream().map(labels -> placesOf(labels, merged, first)).toList());
    return new Numbering<>(
        (int) count,
        answers.stream().flatMapToInt(Arrays::stream).toArray(),
        new Run<>(first, merged));
  }

  private static <T> int[] placesOf(List<T> some, List<T> all, int first) {
    int[] places = new int[some.size()];
    for (int i = 0, at = 0; i < places.length; at++) {
      if (all.get(at).equals(some.get(i))) {
        places[i++] = first + at;
      }
    }
    return places;
  }
}
