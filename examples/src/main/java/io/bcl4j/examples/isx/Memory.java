package io.bcl4j.examples.isx;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import org.jspecify.annotations.Nullable;

/** What a rank needs on its heap that grows with the number of keys. */
final class Memory {
  private final int[] keys;
  private final LocalSort share;

  private Memory(Team team, int keysPerRank) {
    this.keys = new int[Keys.room(keysPerRank)];
    this.share = new LocalSort(team.rank(), team.size(), keysPerRank);
  }

  /** Collective. Throws on all ranks if one has no room. */
  static Memory allocate(Team team, int keysPerRank) throws CommandException {
    Memory memory = tryAllocate(team, keysPerRank);
    if (team.allReduce(memory == null ? 1 : 0, Long::sum) > 0 || memory == null) {
      throw new CommandException(
          CommandException.FAILED,
          "a rank's heap has no room for %d MB. Lower --keys-per-rank, or raise the heap with -J-Xmx."
              .formatted(Math.ceilDiv(2L * Keys.room(keysPerRank) * Integer.BYTES, 1 << 20)));
    }
    return memory;
  }

  private static @Nullable Memory tryAllocate(Team team, int keysPerRank) {
    try {
      return new Memory(team, keysPerRank);
    } catch (OutOfMemoryError _) {
      return null;
    }
  }

  int[] keys() {
    return keys;
  }

  LocalSort share() {
    return share;
  }
}
