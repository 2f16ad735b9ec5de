package io.bcl4j.numeric.product;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.Layout;
import io.bcl4j.numeric.tiles.Tiles;
import java.lang.foreign.Arena;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What differs between the kinds of C = AB: how blocks are fetched, multiplied and delivered. */
public abstract class Product {
  /** One rank's part. */
  interface Worker {
    /**
     * Gets a step's blocks, and returns what multiplies them. One fetch runs at a time, perhaps on
     * another thread, and beside the multiplication of the step before. Where a step's entries do
     * not fit one block, the multiplication reads the further blocks itself.
     */
    Runnable fetch(Step step);
  }

  /**
   * The usual size in bytes for a sparse block on the heap. A product holds about a dozen such
   * blocks, its cache included. Larger blocks make it faster, so this is a part of the heap.
   */
  public static final long BLOCK_BYTES = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 32);

  private static final int BLOCKS_PER_CACHE = 4;

  /** An entry that is alone in its row takes this much. */
  private static final int LARGEST_ENTRY_BYTES = 20;

  final Tiles a;
  final Tiles b;
  final Layout c;
  final long blockBytes;

  Product(Tiles a, Tiles b, Layout c, long blockBytes) {
    this.a = a;
    this.b = b;
    this.c = c;
    this.blockBytes = blockBytes;
  }

  final long cacheBytes() {
    return BLOCKS_PER_CACHE * blockBytes;
  }

  /** Returns the most entries for a block of a sparse factor. */
  final int blockEntries() {
    return (int) Math.max(1, blockBytes / LARGEST_ENTRY_BYTES);
  }

  /**
   * Collective. Runs it, and tells an observer, which only tests have, of each step before this
   * rank does that.
   */
  public final void run(Stationary stationary, boolean stealing, Consumer<Step> observer) {
    Schedule.run(this, stationary, stealing, observer);
  }

  /**
   * Makes the worker.
   *
   * @param locked runs an update of a block of C; null if no two units have the same block
   */
  abstract Worker start(Arena arena, @Nullable BiConsumer<Area, Runnable> locked);

  /** Returns the most rows of B for one step. It is the same on all ranks. */
  int mostRowsOfB() {
    return Integer.MAX_VALUE;
  }

  /** Returns the most columns of B for one step. It is the same on all ranks. */
  int mostColumnsOfB() {
    return Integer.MAX_VALUE;
  }

  /** Returns whether this process reaches all members' memory directly. */
  final boolean isMapped() {
    Team team = a.team();
    ContainerMemory memory = ContainerMemory.of(team);
    return IntStream.range(0, team.size())
        .allMatch(
            member -> member == team.rank() || memory.mapped(team.globalRank(member)).isPresent());
  }
}
