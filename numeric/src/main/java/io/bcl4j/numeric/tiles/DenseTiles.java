package io.bcl4j.numeric.tiles;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.Strides;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.numeric.Tiling;
import io.bcl4j.numeric.kernel.Block;
import io.bcl4j.numeric.kernel.Csr;
import java.lang.foreign.MemorySegment;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A dense matrix. Each rank has one allocation with its tiles, row of tiles by row of tiles, and
 * each tile is packed row by row. So every address is computed, and there is no directory of tiles.
 */
public final class DenseTiles implements Tiles {
  /** A transpose goes in squares that fit the cache. */
  private static final int SQUARE = 128;

  private final Team team;
  private final ContainerMemory memory;
  private final Layout layout;
  private final long[] addresses;

  /** Collective. Allocates zeros. */
  public DenseTiles(Team team, Layout layout) {
    this.team = team;
    this.memory = ContainerMemory.of(team);
    this.layout = layout.on(team).forDense();
    this.addresses =
        Agreement.allocate(team, own().mapToLong(Area::elements).sum() * Double.BYTES, "a matrix");
  }

  /** Collective. Makes a matrix and fills it, or leaves nothing behind. */
  public static DenseTiles filled(Team team, Layout layout, Consumer<DenseTiles> collectiveFill) {
    DenseTiles tiles = new DenseTiles(team, layout);
    try {
      collectiveFill.accept(tiles);
    } catch (RuntimeException e) {
      team.barrier(); // Throws if the job has failed.
      tiles.free();
      throw e;
    }
    team.barrier();
    return tiles;
  }

  /** Collective. */
  public static DenseTiles copyOf(Tiles source, Layout layout) {
    return ofOwnPieces(source.team(), layout, source::dense);
  }

  private static DenseTiles ofOwnPieces(
      Team team, Layout layout, Function<Area, double[]> elements) {
    return filled(
        team,
        layout,
        copy ->
            Agreement.together(
                team,
                "copying a matrix",
                () ->
                    copy.ownPieces()
                        .forEach(
                            piece ->
                                copy.put(piece, MemorySegment.ofArray(elements.apply(piece))))));
  }

  @Override
  public DenseTiles transposed(Layout wanted) {
    return ofOwnPieces(
        team,
        wanted,
        piece -> {
          double[] source = dense(piece.transposed());
          double[] target = piece.newArray();
          for (Area square : new Area(0, 0, piece.height(), piece.width()).cut(SQUARE, SQUARE)) {
            for (int i = (int) square.row(); i < square.row() + square.height(); i++) {
              for (int j = (int) square.column(); j < square.column() + square.width(); j++) {
                target[i * piece.width() + j] = source[j * piece.height() + i];
              }
            }
          }
          return target;
        });
  }

  @Override
  public Team team() {
    return team;
  }

  @Override
  public Layout layout() {
    return layout;
  }

  @Override
  public double bytes() {
    return (double) layout.rows() * (double) layout.columns() * Double.BYTES;
  }

  @Override
  public Stream<Area> own() {
    return layout.tilesOf(team.rank());
  }

  /** Returns this rank's elements, in areas that are small enough for the heap. */
  public Stream<Area> ownPieces() {
    return LazyStreams.flatMap(own(), tile -> tile.pieces(AT_ONCE).iterator());
  }

  /** Returns the address of an area's first element. */
  public long address(Area area) {
    Tiling tiling = layout.tiling();
    int number = layout.tileAt(area.row(), area.column());
    Area tile = layout.tile(number);
    long tileColumn = tile.column() / tiling.tileWidth();
    long above = tile.row() / tiling.tileHeight() / tiling.gridRows() * tiling.tileHeight();
    long left = tileColumn / tiling.gridColumns() * tiling.tileWidth();
    long round = (long) tiling.tileWidth() * tiling.gridColumns();
    long rest = layout.columns() % round - tileColumn % tiling.gridColumns() * tiling.tileWidth();
    long ownersColumns =
        layout.columns() / round * tiling.tileWidth() + Math.clamp(rest, 0, tiling.tileWidth());
    long inTile = (area.row() - tile.row()) * tile.width() + area.column() - tile.column();
    return addresses[layout.owner(number)]
        + (above * ownersColumns + left * tile.height() + inTile) * Double.BYTES;
  }

  private int stride(Area part) {
    return layout.tile(layout.tileAt(part.row(), part.column())).width();
  }

  /** Returns part of a tile where it lies, if this process can reach it there. */
  public Optional<Block> inPlace(Area part) {
    long address = address(part);
    long bytes = ((part.height() - 1L) * stride(part) + part.width()) * Double.BYTES;
    Optional<MemorySegment> data =
        memory.isLocal(address)
            ? Optional.of(memory.localSegment(address, bytes))
            : memory
                .mapped(GlobalMemory.rankOf(address))
                .map(segment -> segment.asSlice(ContainerMemory.offsetOf(address), bytes));
    return data.map(found -> new Block(found, part.height(), part.width(), stride(part)));
  }

  @Override
  public double[] dense(Area area) {
    return startDense(area).get();
  }

  @Override
  public Supplier<double[]> startDense(Area area) {
    double[] elements = area.newArray();
    BitSet ranks = post(List.of(area), MemorySegment.ofArray(elements), memory::rgetAsync);
    return () -> {
      ranks.stream().forEach(memory::await);
      return elements;
    };
  }

  @Override
  public Iterator<Csr> blocks(Area area, int most) {
    return area.pieces(most)
        .map(
            piece ->
                Csr.ofDense(piece.height(), piece.width(), dense(piece))
                    .moved(
                        (int) (piece.row() - area.row()),
                        (int) (piece.column() - area.column()),
                        area.height(),
                        area.width()))
        .iterator();
  }

  /** Packs areas into a segment, each behind the one before. They share their round trip. */
  public void get(List<Area> areas, MemorySegment target) {
    post(areas, target, memory::rgetAsync).stream().forEach(memory::await);
  }

  /** Writes an area, and waits until it has landed. */
  public void put(Area area, MemorySegment source) {
    post(List.of(area), source, memory::rputAsync).stream().forEach(memory::flush);
  }

  /** Returns the ranks that take part. */
  private BitSet post(List<Area> areas, MemorySegment local, Transfer transfer) {
    BitSet ranks = new BitSet();
    long done = 0;
    for (Area area : areas) {
      for (Area part : layout.parts(area)) {
        long address = address(part);
        long first =
            done + (part.row() - area.row()) * area.width() + part.column() - area.column();
        transfer.post(
            address,
            local.asSlice(first * Double.BYTES),
            Strides.of((long) part.width() * Double.BYTES)
                .repeat(
                    part.height(),
                    (long) stride(part) * Double.BYTES,
                    (long) area.width() * Double.BYTES));
        ranks.set(GlobalMemory.rankOf(address));
      }
      done += area.elements();
    }
    return ranks;
  }

  @Override
  public void free() {
    if (addresses[team.rank()] != 0) {
      memory.free(addresses[team.rank()]);
    }
  }
}
