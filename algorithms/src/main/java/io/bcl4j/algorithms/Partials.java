package io.bcl4j.algorithms;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.Hashes;
import io.bcl4j.serialization.LittleEndian;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The ranks' partial results of one call. A codec or an operator that threw inside a collective
 * would fail the job, so only bytes travel.
 *
 * <p>One allGather tells every rank whether all have made the same call, whether any has failed,
 * and their results if those are small. Large results are broadcast one at a time while they are
 * combined, so the heap that is needed does not grow with the number of ranks.
 *
 * <pre>
 * report  0 CALL    the hash of the call's description
 *         8 STATUS  one byte: INCLUDED, WITHHELD or FAILED
 *         9 ITEMS   the encoded result, if it is included
 * </pre>
 */
final class Partials<T> {
  private static final int CALL = 0;
  private static final int STATUS = 8;
  private static final int ITEMS = 9;

  private static final byte INCLUDED = 0;
  private static final byte WITHHELD = 1;
  private static final byte FAILED = 2;

  /** The results that the allGather carries take about this much in all. */
  private static final int GATHERED_BYTES = 512 << 10;

  /** A result of up to this size is always included. */
  private static final int SMALL_BYTES = 64;

  private final Team team;
  private final Codec<List<T>> codec;
  private final byte[] own;
  private final List<byte[]> reports;

  /** The first rank whose result has not been fetched. */
  private int nextRank;

  private Partials(Team team, Codec<List<T>> codec, byte[] own, List<byte[]> reports) {
    this.team = team;
    this.codec = codec;
    this.own = own;
    this.reports = reports;
  }

  /**
   * Collective. Runs this rank's part of some work, and exchanges the results. It throws as {@link
   * Agreement#same} and {@link Agreement#together} do, but takes only one collective if all is
   * well.
   *
   * @param call what all ranks must agree on
   * @param doing completes "rank 2 failed in …"
   */
  static <T> Partials<T> gather(
      Team team, String call, String doing, Codec<T> codec, Supplier<List<T>> part) {
    Codec<List<T>> lists = Codecs.listOf(codec);
    byte[] own = {};
    Throwable thrown = null;
    try {
      ByteWriter out = new ByteWriter();
      out.write(lists, part.get());
      own = out.toByteArray();
    } catch (JobFailedException e) {
      throw e;
    } catch (Throwable e) {
      thrown = e;
    }
    byte[] description = call.getBytes(UTF_8);
    long hash = Hashes.hash(description, 0, description.length);
    boolean included = own.length <= Math.max(GATHERED_BYTES / team.size(), SMALL_BYTES);
    ByteWriter report = new ByteWriter();
    report.writeLong(hash);
    report.writeByte(thrown != null ? FAILED : included ? INCLUDED : WITHHELD);
    report.writeBytes(own, 0, included ? own.length : 0);
    List<byte[]> reports = team.allGather(Codecs.BYTES, report.toByteArray());
    if (reports.stream().anyMatch(each -> LittleEndian.getLong(each, CALL) != hash)) {
      Agreement.same(team, call);
    }
    if (reports.stream().anyMatch(each -> each[STATUS] == FAILED)) {
      Agreement.rethrow(team, doing, thrown);
    }
    return new Partials<>(team, lists, own, reports);
  }

  /**
   * Returns all ranks' items in rank order, without a collective. Each rank's take at most {@link
   * #SMALL_BYTES}, and their codec is the library's.
   */
  Stream<T> smallItems() {
    return reports.stream().flatMap(report -> included(report).stream());
  }

  /**
   * Collective. Returns what a function makes of the items of the first {@code ranks} ranks, in
   * rank order. If it throws on any rank, this throws on all. It can be called once.
   */
  <R> R combine(String doing, int ranks, Function<Stream<T>, R> function) {
    List<R> result = new ArrayList<>();
    Throwable thrown = null;
    try {
      result.add(function.apply(IntStream.range(0, ranks).boxed().flatMap(_ -> next().stream())));
    } catch (JobFailedException e) {
      throw e;
    } catch (Throwable e) {
      thrown = e;
    }
    while (nextRank < team.size()) { // Other ranks may need these.
      int rank = nextRank++;
      if (isWithheld(rank)) {
        byte[] _ = broadcast(rank);
      }
    }
    Agreement.rethrow(team, doing, thrown);
    return result.getFirst();
  }

  /** Collective. Combines those of all ranks. */
  <R> R combine(Function<Stream<T>, R> function) {
    return combine("combining the ranks' results", team.size(), function);
  }

  private List<T> next() {
    int rank = nextRank++;
    return isWithheld(rank)
        ? new ByteReader(broadcast(rank)).read(codec)
        : included(reports.get(rank));
  }

  private boolean isWithheld(int rank) {
    return reports.get(rank)[STATUS] == WITHHELD;
  }

  private byte[] broadcast(int rank) {
    return team.broadcast(rank, Codecs.BYTES, own);
  }

  private List<T> included(byte[] report) {
    return new ByteReader().reset(report, ITEMS, report.length - ITEMS).read(codec);
  }
}
