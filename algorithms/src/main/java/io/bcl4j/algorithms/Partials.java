package io.bcl4j.algorithms;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Combines the ranks' results. A codec or an operator that threw inside a collective would fail the
 * job, so only bytes travel.
 */
final class Partials {
  private Partials() {}

  /**
   * Collective. Returns what a function makes of the items of the first {@code ranks} ranks, in
   * rank order.
   */
  static <T, R> R combine(
      Team team,
      String doing,
      Codec<T> codec,
      List<T> own,
      int ranks,
      Function<Stream<T>, R> function) {
    Codec<List<T>> lists = Codecs.listOf(codec);
    ByteWriter out = new ByteWriter();
    Agreement.together(team, "encoding a result", () -> out.write(lists, own));
    List<byte[]> all = team.allGather(Codecs.BYTES, out.toByteArray());
    List<R> result = new ArrayList<>();
    Agreement.together(
        team,
        doing,
        () ->
            result.add(
                function.apply(
                    all.stream()
                        .limit(ranks)
                        .flatMap(bytes -> new ByteReader(bytes).read(lists).stream()))));
    return result.getFirst();
  }

  /** Collective. Combines those of all ranks. */
  static <T, R> R combine(Team team, Codec<T> codec, List<T> own, Function<Stream<T>, R> function) {
    return combine(team, "combining the ranks' results", codec, own, team.size(), function);
  }
}
