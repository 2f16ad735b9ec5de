package io.bcl4j.examples.isx;

import io.bcl4j.containers.FastQueue;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.List;

/**
 * The exchange of the ISx bucket sort. Each rank hosts a queue for one range of keys. All ranks
 * push their keys to the queues of their ranges, and after a barrier each empties its own queue.
 * They do so in rounds, so that the queues stay small however many keys there are.
 */
final class Isx {
  static final int KEYS_PER_ROUND = 1 << 20;

  private final Team team;
  private final List<FastQueue<Integer>> queues = new ArrayList<>();
  private final Buckets batches;
  private final int[] received;

  /** Collective. Prepares for up to so many uniform keys. The queues close with the team. */
  Isx(Team team, int keysPerRank) {
    int round = Math.min(keysPerRank, KEYS_PER_ROUND);
    this.team = team;
    this.batches = new Buckets(team.size(), 0, team.size(), round);
    this.received = new int[Keys.room(round)];
    for (int host = 0; host < team.size(); host++) {
      queues.add(FastQueue.create(team, host, Codecs.INT, received.length));
    }
  }

  /** Collective. Sends the first {@code count} keys, and adds those of this rank to its share. */
  void exchange(int[] keys, int count, LocalSort share) {
    for (int from = 0; from < count; from += KEYS_PER_ROUND) {
      batches.deal(keys, from, Math.min(from + KEYS_PER_ROUND, count));
      for (int i = 1; i <= team.size(); i++) {
        push((team.rank() + i) % team.size()); // Not all ranks begin with the same host.
      }
      team.barrier(); // A FastQueue is either pushed to or popped from between two barriers.
      share.add(received, queues.get(team.rank()).drainTo(received, 0, received.length));
      team.barrier();
    }
  }

  /** A whole batch costs one atomic and one transfer. */
  private void push(int host) {
    int count = batches.take(host);
    if (queues.get(host).offerAll(batches.keys(host), 0, count) < count) {
      throw new IllegalStateException("the queue of rank " + host + " is full");
    }
  }
}
