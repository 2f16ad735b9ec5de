package io.bcl4j.core.kit;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.Team;
import io.bcl4j.core.internal.CallCheck;
import io.bcl4j.core.internal.RankTeam;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Makes the members of a team go on together or throw together. */
public final class Agreement {
  private enum Kind {
    NONE,
    NO_ROOM,
    FILE,
    ARGUMENT,
    OTHER
  }

  private Agreement() {}

  /**
   * Collective. Checks that all members describe the same call, such as "a queue of 5 longs". It
   * costs one collective.
   *
   * @throws IllegalArgumentException on all members, if they do not
   */
  public static void same(Team team, String call) {
    CallCheck.same(RankTeam.of(team), call);
  }

  /**
   * Collective. Allocates zeroed memory on every member or on none, and returns each member's
   * address. One that asks for 0 bytes gets the address 0. It is also a barrier.
   *
   * @param purpose what a refusal says the memory was for, such as "a DHashMap"
   * @throws OutOfGlobalMemoryException on all members, if one has no room
   */
  public static long[] allocate(Team team, long bytes, String purpose) {
    return RankTeam.of(team).allAllocate(bytes != 0, bytes, purpose);
  }

  /**
   * Collective. Runs this member's part of some work, which makes no collective call. If a part
   * throws, whatever it is, all members throw: {@link OutOfGlobalMemoryException}, {@link
   * UncheckedIOException} or {@link IllegalArgumentException} if that was thrown, and else {@link
   * IllegalStateException}. On its own rank the exception has the cause.
   *
   * @param doing completes "rank 2 failed in …"
   */
  public static void together(Team team, String doing, Runnable part) {
    Throwable thrown = null;
    try {
      part.run();
    } catch (JobFailedException e) {
      throw e;
    } catch (Throwable e) {
      thrown = e;
    }
    rethrow(team, doing, thrown);
  }

  /**
   * Collective. Throws as {@link #together} does, if any member passes an exception. It serves work
   * that has collective calls between its parts.
   */
  public static void rethrow(Team team, String doing, @Nullable Throwable thrown) {
    Kind kind =
        switch (thrown) {
          case UncheckedIOException _ -> Kind.FILE;
          case IllegalArgumentException _ -> Kind.ARGUMENT;
          case null, default -> kindOf(thrown);
        };
    throwIfAny(team, doing, kind, thrown);
  }

  /**
   * Collective, but waits only for some members and sends nothing. Each of those has made a
   * condition true before it makes this call. If one makes another collective call instead, or
   * leaves, the job fails.
   *
   * @param what tells this call from others of its kind, such as a container's id
   * @param members may differ between the callers
   * @param done tests the condition for an index into {@code members}
   */
  public static void awaitNeighbours(Team team, long what, int[] members, IntPredicate done) {
    RankTeam.of(team).awaitNeighbours(what, members, done);
  }

  /**
   * Runs work that only this rank does, so that a collective call in it throws {@link
   * IllegalStateException} where it would hang.
   *
   * @param what such as "a task"
   */
  public static void withoutCollectives(String what, Runnable work) {
    ScopedValue.where(RankTeam.NO_COLLECTIVES, what).run(work);
  }

  /** Collective. Throws on all members if one passes what a user's function has thrown. */
  static void throwIfAny(Team team, String doing, @Nullable Throwable thrown) {
    throwIfAny(team, doing, kindOf(thrown), thrown);
  }

  private static Kind kindOf(@Nullable Throwable thrown) {
    return switch (thrown) {
      case null -> Kind.NONE;
      case OutOfGlobalMemoryException _ -> Kind.NO_ROOM;
      default -> Kind.OTHER;
    };
  }

  private static void throwIfAny(Team team, String doing, Kind kind, @Nullable Throwable thrown) {
    String own =
        kind == Kind.OTHER
            ? "rank " + team.rank() + " failed in " + doing + ": " + thrown
            : thrown == null ? "" : thrown.getMessage();
    String first = RankTeam.of(team).firstProblem(kind == Kind.NONE ? "" : kind + " " + own);
    if (first.isEmpty()) {
      return;
    }
    String[] parts = first.split(" ", 2);
    throw switch (Kind.valueOf(parts[0])) {
      case NO_ROOM -> new OutOfGlobalMemoryException(parts[1]);
      case ARGUMENT -> new IllegalArgumentException(parts[1], thrown);
      case FILE ->
          new UncheckedIOException(
              parts[1],
              thrown instanceof UncheckedIOException io
                  ? Objects.requireNonNull(io.getCause())
                  : new IOException(parts[1]));
      case NONE, OTHER -> new IllegalStateException(parts[1], thrown);
    };
  }
}
