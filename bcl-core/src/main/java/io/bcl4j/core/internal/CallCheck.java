package io.bcl4j.core.internal;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;

/**
 * Checks in one reduction that all members of a team describe the same call. The reduction also
 * carries what a new resource needs to know, which would otherwise take collectives of its own.
 *
 * @param id a number as {@link RankTeam#newId} gives it
 * @param hasMemoryToFree whether a member has closed a container that the next barrier will free
 */
public record CallCheck(long id, boolean hasMemoryToFree) {
  /**
   * What a run of consecutive members has asked for. The other member is the first one whose call
   * differs from that of the first member, or the first member itself if all agree.
   */
  private record Votes(int first, String call, int other, String otherCall, CallCheck check) {
    boolean agree() {
      return other == first;
    }

    Votes followedBy(Votes next) {
      CallCheck both =
          new CallCheck(
              Math.max(check.id, next.check.id),
              check.hasMemoryToFree || next.check.hasMemoryToFree);
      if (agree() && !call.equals(next.call)) {
        return new Votes(first, call, next.first, next.call, both);
      }
      Votes differing = agree() && !next.agree() ? next : this;
      return new Votes(first, call, differing.other, differing.otherCall, both);
    }
  }

  private static final Codec<Votes> VOTES =
      new Codec<>() {
        @Override
        public void encode(Votes votes, ByteWriter out) {
          out.writeInt(votes.first);
          out.writeString(votes.call);
          out.writeInt(votes.other);
          out.writeString(votes.otherCall);
          out.writeLong(votes.check.id);
          out.writeBoolean(votes.check.hasMemoryToFree);
        }

        @Override
        public Votes decode(ByteReader in) {
          return new Votes(
              in.readInt(),
              in.readString(),
              in.readInt(),
              in.readString(),
              new CallCheck(in.readLong(), in.readBoolean()));
        }
      };

  /** Collective. Does {@link io.bcl4j.core.kit.Agreement#same}. */
  public static void same(RankTeam team, String call) {
    CallCheck _ = run(team, call, 0);
  }

  /** Collective. Does what {@link #same} does, for a call that makes a resource. */
  public static CallCheck sameWithNewId(RankTeam team, String call) {
    CallCheck check = run(team, call, team.proposeId());
    team.acceptId(check.id);
    return check;
  }

  private static CallCheck run(RankTeam team, String call, long proposedId) {
    CallCheck check = new CallCheck(proposedId, team.resources().hasReleases());
    Votes own = new Votes(team.rank(), call, team.rank(), "", check);
    Votes all = team.allReduce(Call.CHECK, VOTES, own, Votes::followedBy);
    if (!all.agree()) {
      throw new IllegalArgumentException(
          "all ranks must pass the same arguments, but rank 0 asks for %s and rank %d for %s"
              .formatted(all.call, all.other, all.otherCall));
    }
    return all.check;
  }
}
