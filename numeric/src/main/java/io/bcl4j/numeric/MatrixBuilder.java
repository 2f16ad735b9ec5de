package io.bcl4j.numeric;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.numeric.tiles.Entries;
import io.bcl4j.numeric.tiles.Layout;

/**
 * Makes a matrix of triples, which any thread of any rank may add in any order. Values at one place
 * are added up. They take up to 24 bytes each on the heap until they are built, which can be done
 * once.
 */
public final class MatrixBuilder {
  private final Team team;
  private final boolean defaultTiling;
  private final Entries entries;
  private boolean built;

  private MatrixBuilder(Team team, Layout layout, boolean defaultTiling) {
    this.team = team;
    this.defaultTiling = defaultTiling;
    this.entries = new Entries(layout.on(team));
  }

  /** Starts a matrix with the default tiling. It is not collective. */
  public static MatrixBuilder of(Team team, long rows, long columns) {
    return new MatrixBuilder(team, Layout.sparse(team, rows, columns), true);
  }

  /** Starts a matrix. It is not collective. */
  public static MatrixBuilder of(Team team, long rows, long columns, Tiling tiling) {
    return new MatrixBuilder(team, new Layout(rows, columns, tiling), false);
  }

  /**
   * Adds a value to an element, and returns this builder.
   *
   * @throws IndexOutOfBoundsException if that is outside the matrix
   */
  public synchronized MatrixBuilder add(long row, long column, double value) {
    checkNotBuilt();
    entries.add(row, column, value);
    return this;
  }

  /** Collective. Returns the sparse matrix. */
  public DSparseMatrix buildSparse() {
    end("sparse");
    return new DSparseMatrix(entries.assemble(team));
  }

  /**
   * Collective. Returns the dense matrix. Meanwhile the entries also take the room of a sparse one.
   */
  public DDenseMatrix buildDense() {
    Layout given = entries.layout();
    Layout layout =
        defaultTiling ? Layout.dense(team, given.rows(), given.columns()) : given.forDense();
    end("dense");
    return new DDenseMatrix(entries.assembleDense(team, layout));
  }

  private void end(String kind) {
    Agreement.same(
        team, "a " + kind + " matrix " + entries.layout() + (defaultTiling ? " by default" : ""));
    Agreement.together(team, "building a matrix", this::markBuilt);
  }

  private synchronized void markBuilt() {
    checkNotBuilt();
    built = true;
  }

  private void checkNotBuilt() {
    if (built) {
      throw new IllegalStateException("this builder has built its matrix");
    }
  }
}
