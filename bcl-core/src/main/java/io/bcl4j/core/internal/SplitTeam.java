package io.bcl4j.core.internal;

import io.bcl4j.serialization.Codecs;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** A team that was split from another. Its mailboxes are on the heap. */
final class SplitTeam extends RankTeam {
  private final RankTeam parent;
  private final long id;
  private final long ownBlock;

  private SplitTeam(RankTeam parent, long id, int rank, long[] blocks) {
    super(parent.self(), rank, blocks.length, member -> blocks[member]);
    this.parent = parent;
    this.id = id;
    this.ownBlock = blocks[rank];
  }

  static SplitTeam from(RankTeam parent, int color, int key) {
    List<int[]> wishes = parent.allGather(Codecs.INTS, new int[] {color, key});
    List<Integer> members =
        IntStream.range(0, parent.size())
            .filter(member -> wishes.get(member)[0] == color)
            .boxed()
            .sorted(Comparator.comparingInt(member -> wishes.get(member)[1]))
            .toList();
    long[] all = parent.allAllocate(true, MailboxLayout.bytes(members.size()), "a team");
    long[] blocks = members.stream().mapToLong(member -> all[member]).toArray();
    SplitTeam team = new SplitTeam(parent, parent.newId(), members.indexOf(parent.rank()), blocks);
    parent.resources().add(team.id, team);
    parent.self().directory().add(team.id, _ -> team);
    return team;
  }

  @Override
  public long id() {
    return id;
  }

  @Override
  public void close() {
    if (isClosed()) {
      return;
    }
    checkNotHandling();
    try {
      if (!self().job().hasFailed()) {
        try {
          closeResources();
        } finally {
          barrier();
          mail().quiesce();
          memory().free(ownBlock);
        }
      }
    } finally {
      abandon();
      parent.resources().remove(id);
      self().directory().remove(id);
    }
  }
}
