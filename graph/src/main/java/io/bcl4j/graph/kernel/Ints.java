package io.bcl4j.graph.kernel;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A list of vertices that grows. */
final class Ints {
  private int[] values = new int[8];
  private int size;

  /** Returns one for each member of a team. */
  static Ints[] forEachRank(Team team) {
    return Stream.generate(Ints::new).limit(team.size()).toArray(Ints[]::new);
  }

  /** Collective. Empties each member's list into a message to it, and returns those that came. */
  static List<int[]> exchange(Team team, Ints[] lists) {
    return team.allToAll(Codecs.INTS, Arrays.stream(lists).map(Ints::take).toList());
  }

  /** Sorts an array, and returns its distinct values. */
  static int[] sortedDistinct(int[] values) {
    Arrays.sort(values);
    int count = 0;
    for (int i = 0; i < values.length; i++) {
      if (count == 0 || values[i] != values[count - 1]) {
        values[count++] = values[i];
      }
    }
    return Arrays.copyOf(values, count);
  }

  void add(int value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, size + size / 2);
    }
    values[size++] = value;
  }

  int size() {
    return size;
  }

  void clear() {
    size = 0;
  }

  /** Returns the values, and empties the list. */
  int[] take() {
    int[] taken = Arrays.copyOf(values, size);
    size = 0;
    return taken;
  }
}
