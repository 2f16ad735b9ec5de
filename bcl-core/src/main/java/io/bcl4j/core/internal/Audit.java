package io.bcl4j.core.internal;

import static io.bcl4j.core.internal.Encodings.encode;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * What {@code --check} adds: ranks compare their call sites before each collective, and what they
 * have done to each container at each barrier. All members reach the same verdict.
 */
public final class Audit {
  /**
   * One kind of thing that a rank did to a container in this phase.
   *
   * @param container the container's number
   * @param name what reports call the container
   * @param does the operations that it stands for
   * @param rulesOut the operations that may not share its phase
   * @param ownRankToo whether it rules them out for its own rank as well
   * @param rank the rank in the job
   * @param what completes "rank 2 ..."
   */
  public record Use(
      long container,
      String name,
      List<String> does,
      List<String> rulesOut,
      boolean ownRankToo,
      int rank,
      String what) {
    boolean forbids(Use other) {
      return container == other.container
          && !Collections.disjoint(rulesOut, other.does)
          && (ownRankToo || rank != other.rank);
    }

    boolean isLike(Use other) {
      return container == other.container
          && does.equals(other.does)
          && rulesOut.equals(other.rulesOut);
    }
  }

  private record Entered(long call, String method, String place, int rank) {}

  /** Two ranks are enough for a kind of use: one of them differs from any third. */
  private static final int WITNESSES = 2;

  private final Codec<List<Use>> usesCodec = Codecs.listOf(Codecs.of(Use.class));
  private final Codec<Entered> enteredCodec = Codecs.of(Entered.class);
  private final Membership job;
  private final List<Use> uses = new ArrayList<>();
  private volatile long phase;

  Audit(Membership job) {
    this.job = job;
  }

  /** Returns a number that changes whenever the uses so far have been judged. */
  public long phase() {
    return phase;
  }

  /** Notes a use. One of each kind is enough for a phase. */
  public synchronized void note(Use use) {
    uses.add(use);
  }

  /** Ends this rank's phase, and returns its uses. */
  synchronized byte[] endPhase() {
    byte[] encoded = encode(usesCodec, uses);
    uses.clear();
    phase = phase + 1;
    return encoded;
  }

  /** Joins two ranks' uses, and keeps the result small. */
  byte[] join(byte[] first, byte[] second) {
    List<Use> all = usesCodec.decode(new ByteReader(first));
    for (Use use : usesCodec.decode(new ByteReader(second))) {
      List<Use> alike = all.stream().filter(use::isLike).toList();
      if (alike.size() < WITNESSES && alike.stream().noneMatch(d -> d.rank() == use.rank())) {
        all.add(use);
      }
    }
    return encode(usesCodec, all);
  }

  /** Fails the job if one of the joined uses rules another out. */
  void judge(byte[] joined) {
    List<Use> all = usesCodec.decode(new ByteReader(joined));
    for (Use promise : all) {
      for (Use breach : all) {
        if (promise.forbids(breach)) {
          throw job.fail(
              breach.rank(),
              "broke a promise on %s:%n  rank %d %s%n  rank %d %s%nPut a barrier between the two."
                  .formatted(
                      promise.name(),
                      promise.rank(),
                      promise.what(),
                      breach.rank(),
                      breach.what()));
        }
      }
    }
  }

  /** Describes the collective that this thread is entering. */
  byte[] entered(long call) {
    CallSite site = CallSite.here();
    return encode(enteredCodec, new Entered(call, site.method(), site.place(), job.rank()));
  }

  /** Fails the job unless all members have entered the same collective. */
  void compare(List<byte[]> all) {
    Entered first = enteredCodec.decode(new ByteReader(all.getFirst()));
    for (byte[] bytes : all) {
      Entered other = enteredCodec.decode(new ByteReader(bytes));
      boolean sameMethod =
          other.method().equals(first.method()) || (closes(other) && closes(first));
      if (!sameMethod || other.call() != first.call()) {
        throw job.fail(
            other.rank(),
            "made another collective call than rank %d:%n  %s%n  %s"
                .formatted(first.rank(), describe(first, sameMethod), describe(other, sameMethod)));
      }
    }
  }

  /** One rank may close a container itself that another leaves to its team. */
  private static boolean closes(Entered entered) {
    return entered.method().endsWith("close") || entered.method().equals("closeIfOpen");
  }

  private static String describe(Entered entered, boolean inDetail) {
    String detail =
        Call.kind(entered.call()) == Call.BARRIER
            ? "having closed other containers"
            : "as " + Call.describe(entered.call());
    return "rank %d called %s at %s%s"
        .formatted(
            entered.rank(), entered.method(), entered.place(), inDetail ? ", " + detail : "");
  }
}
