package io.bcl4j.io;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Action;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.core.kit.Poller;
import io.bcl4j.core.kit.Storage;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The queues of all ranks that hand out blocks, as one rank takes from them. */
final class BlockQueues implements AutoCloseable {
  private static final Action TAKE = Action.of("took a block");

  private final Container<Storage> container;
  private final Poller poller;
  private final BlockQueue.Block block = new BlockQueue.Block();

  /** The queues that have not ended, this rank's first. */
  private final List<BlockQueue> open = new ArrayList<>();

  private @Nullable BlockQueue own;
  private int other;

  /** Collective. */
  BlockQueues(Team team, boolean handsOut) {
    this.poller = new Poller(team);
    this.container =
        Container.create(team, "reading of inputs", "", () -> allocate(team, handsOut));
  }

  private Storage allocate(Team team, boolean handsOut) {
    long[] slots = Agreement.allocate(team, handsOut ? BlockQueue.BYTES : 0, "blocks of input");
    long[] flags = Agreement.allocate(team, handsOut ? Long.BYTES : 0, "blocks of input");
    for (int i = 0; i < team.size(); i++) {
      int member = (team.rank() + i) % team.size();
      if (flags[member] != 0) {
        open.add(new BlockQueue(team, flags[member], slots[member]));
      }
    }
    own = handsOut ? open.getFirst() : null;
    return own == null ? () -> {} : own;
  }

  BlockQueue own() {
    return Objects.requireNonNull(own);
  }

  /**
   * Waits for a block, which is valid until the next call, or returns null if all queues have
   * ended.
   */
  BlockQueue.@Nullable Block take() {
    boolean interrupted = false;
    for (boolean done = false; !done; ) {
      try {
        done = poller.await(this::attempt, Long.MAX_VALUE, TimeUnit.NANOSECONDS);
      } catch (InterruptedException _) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return open.isEmpty() ? null : block;
  }

  /** Takes no more blocks. A reader stops once all ranks have left. */
  void leave() {
    if (!open.isEmpty()) {
      try (Operation _ = container.begin(TAKE)) {
        open.forEach(BlockQueue::leave);
        open.clear();
      }
    }
  }

  /**
   * Tries the first queue and then one other, so that an attempt's cost does not grow with the job.
   */
  private boolean attempt() {
    try (Operation _ = container.begin(TAKE)) {
      return tryTake(0)
          || (open.size() > 1 && tryTake(1 + Math.floorMod(other++, open.size() - 1)))
          || open.isEmpty();
    }
  }

  private boolean tryTake(int index) {
    while (index < open.size()) {
      BlockQueue.Outcome outcome = open.get(index).tryTake(block);
      if (outcome != BlockQueue.Outcome.ENDED) {
        return outcome == BlockQueue.Outcome.TAKEN;
      }
      open.remove(index);
    }
    return false;
  }

  /** Collective. This rank's readers go on until all ranks have closed. */
  @Override
  public void close() {
    container.close();
  }
}
