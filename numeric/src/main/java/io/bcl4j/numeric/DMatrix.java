package io.bcl4j.numeric;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Action;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Capturable;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.Handle;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.Background;
import io.bcl4j.numeric.tiles.Layout;
import io.bcl4j.numeric.tiles.MatrixCheckpoints;
import io.bcl4j.numeric.tiles.Tiles;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A matrix of {@code double}s in global memory, in tiles. Rows and columns count from 0. Any thread
 * of any rank may read any part, with no help from its owner. A place outside the matrix is an
 * {@link IndexOutOfBoundsException}.
 */
public abstract sealed class DMatrix implements AutoCloseable, Capturable
    permits DDenseMatrix, DSparseMatrix {
  static final Action READ = Action.of("read the matrix");

  final Container<Tiles> container;

  /** Collective. */
  DMatrix(String kind, Tiles tiles) {
    this.container = Container.create(tiles.team(), kind, "", () -> tiles);
  }

  /** Returns the team. */
  public final Team team() {
    return container.team();
  }

  /** Returns the number of rows. */
  public final long rows() {
    return layout().rows();
  }

  /** Returns the number of columns. */
  public final long columns() {
    return layout().columns();
  }

  /** Returns how it is cut and dealt out. */
  public final Tiling tiling() {
    return layout().tiling();
  }

  /** Returns the number of rows of tiles. */
  public final int tileRows() {
    return layout().tileRows();
  }

  /** Returns the number of columns of tiles. */
  public final int tileColumns() {
    return layout().tileColumns();
  }

  /**
   * Returns an element. It costs one round trip. A sparse matrix reads the element's row of its
   * tile, at two round trips for each 65,536 entries.
   */
  public final double get(long row, long column) {
    Area element = layout().area(row, column, 1, 1);
    return read(tiles -> tiles.dense(element))[0];
  }

  /**
   * Does what {@link #get} does, while the caller goes on. Like every {@code Async} read, it sees
   * nothing that is written after the next barrier, and {@link #close} waits for it.
   */
  public final CompletableFuture<Double> getAsync(long row, long column) {
    return readAsync(layout().area(row, column, 1, 1), Tiles::startDense).thenApply(one -> one[0]);
  }

  /** Collective. Returns a new matrix that is this one's transpose, with the default tiling. */
  public abstract DMatrix transpose();

  /** Collective. Writes a checkpoint, as {@link DHashMap#save} does. */
  public final void save(Path file) {
    MatrixCheckpoints.save(container, file);
  }

  /** Lets remote calls capture it. It costs no round trip. */
  @Override
  public final Handle handle() {
    return container.handle();
  }

  /** Collective. Ends this rank's use of the matrix, as {@link DHashMap#close} does for a map. */
  @Override
  public final void close() {
    container.close();
  }

  final Layout layout() {
    return container.storage().layout();
  }

  final <T> T read(Function<Tiles, T> reading) {
    try (Operation _ = container.begin(READ)) {
      return reading.apply(container.storage());
    }
  }

  /**
   * Runs a read on a virtual thread, and returns when that has started it within an operation.
   * While a collective call holds the matrix, the caller reads instead: it may be a handler, which
   * the holder waits for and lets in.
   */
  final <T> CompletableFuture<T> readAsync(Area area, BiFunction<Tiles, Area, Supplier<T>> start) {
    CompletableFuture<Boolean> admitted = new CompletableFuture<>();
    CompletableFuture<Optional<T>> result =
        Background.start(
            () -> {
              try (Operation operation = container.tryBegin(READ)) {
                Optional<Supplier<T>> rest =
                    Optional.ofNullable(operation).map(_ -> start.apply(container.storage(), area));
                admitted.complete(rest.isPresent());
                return rest.map(Supplier::get);
              } finally {
                admitted.complete(true); // If it has thrown, the result says so.
              }
            });
    return admitted.join()
        ? result.thenApply(Optional::orElseThrow)
        : CompletableFuture.supplyAsync(
            () -> read(tiles -> start.apply(tiles, area).get()), Runnable::run);
  }

  /**
   * Collective. Throws on all members unless all make this call on this very matrix. It is also a
   * barrier.
   */
  final Tiles agree(String call) {
    Agreement.same(team(), call + " on matrix " + handle().id());
    team().barrier();
    return container.storage();
  }
}
