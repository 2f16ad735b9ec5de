package io.bcl4j.numeric.tiles;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.numeric.kernel.Csr;
import io.bcl4j.numeric.kernel.Triples;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Makes a sparse matrix of blocks from any ranks. A rank writes each block to the tile's owner by
 * itself. At the end it tells the owners, who add up the blocks of each tile if there are several.
 */
public final class Assembly {
  private static final Codec<List<StoredTile>> LISTS = Codecs.listOf(StoredTile.CODEC);

  private final Team team;
  private final ContainerMemory memory;
  private final Layout layout;

  /**
   * What this rank must free if the work fails: first what it wrote, and later what it was told.
   */
  private final Set<StoredTile> held = new LinkedHashSet<>();

  private Assembly(Team team, Layout layout) {
    this.team = team;
    this.memory = ContainerMemory.of(team);
    this.layout = layout;
  }

  /** Collective. The work adds this rank's blocks, and throws on all ranks or on none. */
  public static SparseTiles run(Team team, Layout layout, Consumer<Assembly> work) {
    Assembly assembly = new Assembly(team, layout.on(team));
    try {
      work.accept(assembly);
      return assembly.finish();
    } catch (RuntimeException e) {
      team.barrier(); // Throws if the job has failed.
      assembly.held.forEach(tile -> team.memory().free(tile.address()));
      throw e;
    }
  }

  /** Adds a block that lies within one tile. */
  public void add(Area area, Csr block) {
    if (block.entries() > 0) {
      int number = layout.tileAt(area.row(), area.column());
      Area tile = layout.tile(number);
      int down = (int) (area.row() - tile.row());
      int right = (int) (area.column() - tile.column());
      int owner = team.globalRank(layout.owner(number));
      held.add(
          block.entries() < tile.height()
              ? StoredTile.writeListed(
                  memory, owner, number, block.moved(0, right, block.height(), tile.width()), down)
              : StoredTile.write(
                  memory, owner, number, block.moved(down, right, tile.height(), tile.width())));
    }
  }

  private SparseTiles finish() {
    List<List<StoredTile>> byOwner =
        Stream.<List<StoredTile>>generate(ArrayList::new).limit(team.size()).toList();
    held.forEach(tile -> byOwner.get(layout.owner(tile.number())).add(tile));
    held.clear();
    team.allToAll(LISTS, byOwner).forEach(held::addAll);
    Agreement.together(
        team,
        "adding up a matrix's entries",
        () ->
            held.stream().collect(Collectors.groupingBy(StoredTile::number)).forEach(this::addUp));
    return new SparseTiles(
        team,
        layout,
        team.allGather(LISTS, List.copyOf(held)).stream().flatMap(List::stream).toList());
  }

  private void addUp(int number, List<StoredTile> summands) {
    if (summands.size() == 1 && !summands.getFirst().listed()) {
      return;
    }
    Area tile = layout.tile(number);
    List<Csr> blocks = new ArrayList<>();
    Triples listed = new Triples();
    for (StoredTile summand : summands) {
      if (summand.listed()) {
        summand.readListed(memory, listed);
      } else {
        blocks.add(summand.read(memory, 0, tile.height(), tile.width()));
      }
      memory.free(summand.address());
      held.remove(summand);
    }
    if (blocks.size() < summands.size()) {
      blocks.add(listed.toCsr(tile.height(), tile.width()));
    }
    held.add(StoredTile.write(memory, team.globalRank(team.rank()), number, Csr.sum(blocks)));
  }
}
