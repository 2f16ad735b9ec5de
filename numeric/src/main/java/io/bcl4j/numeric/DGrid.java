package io.bcl4j.numeric;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Action;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Capturable;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.Handle;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.numeric.grid.Blocks;
import io.bcl4j.numeric.grid.GhostExchange;
import io.bcl4j.numeric.grid.GridCheckpoints;
import io.bcl4j.numeric.grid.Window;
import io.bcl4j.numeric.tiles.Background;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A grid of {@code double}s in 1 to 3 dimensions. Each rank holds one block of it, and around that
 * ghost cells, which an exchange fills with copies of its neighbours' cells. It is the view of all
 * its cells.
 *
 * <p>Ghost cells beyond an edge that is not periodic are the program's own: they start as zeros,
 * and no exchange changes them.
 */
public final class DGrid extends GridView implements AutoCloseable, Capturable {
  /** The sending of the exchange that has been started, if one has. */
  private volatile @Nullable CompletableFuture<?> started;

  /** Collective. */
  private DGrid(Blocks blocks) {
    super(Container.create(blocks.team, "DGrid", "", () -> blocks), Window.of(blocks.grid.box()));
    container.makeCapturable(this, _ -> this);
  }

  /**
   * Collective. Makes a grid of zeros.
   *
   * @throws IllegalArgumentException on all ranks, if their shapes differ or do not fit the team
   */
  public static DGrid create(Team team, GridShape shape) {
    Agreement.same(team, "a DGrid of " + shape);
    return new DGrid(new Blocks(team, shape.on(team)));
  }

  /**
   * Collective. Loads a checkpoint of any number of ranks, and throws as {@link DHashMap#load}. The
   * ranks are arranged by default, and the ghost cells are zeros.
   */
  public static DGrid load(Team team, Path file) {
    return GridCheckpoints.load(team, file, DGrid::new);
  }

  /** Collective. Writes a checkpoint without the ghost cells, as {@link DHashMap#save} does. */
  public void save(Path file) {
    GridCheckpoints.save(container, file);
  }

  /**
   * Returns a member's block, which may be empty. Grids of one size and arrangement agree on it.
   */
  public Box blockOf(int member) {
    return container.storage().grid.block(Objects.checkIndex(member, team().size()));
  }

  /** Returns this rank's block with its ghost cells, for plain loads and stores. */
  public LocalGrid local() {
    try (Operation _ = container.begin(READ)) {
      Blocks blocks = container.storage();
      Box stored = blocks.grid.stored(team().rank());
      MemorySegment cells =
          container.localSegment(blocks.ownAddress(), stored.cellCount() * Double.BYTES);
      return new LocalGrid(blockOf(team().rank()), stored, cells);
    }
  }

  /**
   * Collective, but waits only for the neighbours. Fills this rank's ghost cells. It is no barrier.
   */
  public void exchange() {
    start(false);
    finishExchange();
  }

  /**
   * Collective, but waits for nobody. Sends the neighbours this rank's cells as they are now. Until
   * {@link #finishExchange}, the program may read and change all its cells, and the ghosts keep
   * their old values.
   *
   * @throws IllegalStateException if an exchange has been started already
   */
  public void startExchange() {
    start(container.storage().exchange.usesNetwork());
  }

  private void start(boolean inBackground) {
    // Waits for nobody. It only throws if this thread may make no collective call, as in a task.
    Agreement.awaitNeighbours(team(), ~id, new int[0], _ -> true);
    if (started != null) {
      throw new IllegalStateException("this grid's last exchange has not been finished");
    }
    apply(READ, GhostExchange::pack);
    started =
        CompletableFuture.runAsync(
            () -> apply(READ, GhostExchange::send),
            inBackground ? Thread::startVirtualThread : Runnable::run);
  }

  /**
   * Collective, but waits only for the neighbours to have started. Fills this rank's ghost cells.
   *
   * @throws IllegalStateException if no exchange has been started
   */
  public void finishExchange() {
    CompletableFuture<?> sending = started;
    if (sending == null) {
      throw new IllegalStateException("no exchange of this grid has been started");
    }
    Background.join(sending);
    container.storage().exchange.awaitNeighbours(id);
    started = null;
    apply(WRITE, GhostExchange::unpack);
  }

  private void apply(Action action, Consumer<GhostExchange> step) {
    try (Operation _ = container.begin(action)) {
      step.accept(container.storage().exchange);
    }
  }

  /** Lets remote calls capture it. It costs no round trip. */
  @Override
  public Handle handle() {
    return container.handle();
  }

  /** Collective. Ends this rank's use of the grid, as {@link DHashMap#close} does for a map. */
  @Override
  public void close() {
    container.close();
  }
}
