package io.bcl4j.numeric;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.numeric.tiles.DenseTiles;
import io.bcl4j.numeric.tiles.MarketReader;
import io.bcl4j.numeric.tiles.MarketWriter;
import io.bcl4j.numeric.tiles.SparseTiles;
import io.bcl4j.numeric.tiles.Tiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Reads and writes Matrix Market files, with any encoding and compression that {@code io} knows.
 */
public final class MatrixFiles {
  /** How a matrix is written. */
  public enum Option {
    /** Each entry with its place, and a dense matrix without its zeros. A sparse one's default. */
    COORDINATE,
    /** Every element. A dense matrix's default. */
    ARRAY,
    /** Values without a fraction, which all must be. */
    INTEGER,
    /** Places without their values, as coordinates. */
    PATTERN,
    /** Only the lower triangle, of a matrix that must equal its transpose. */
    SYMMETRIC
  }

  private MatrixFiles() {}

  /**
   * Collective. Returns a {@link DDenseMatrix} for an array, and a {@link DSparseMatrix} for
   * coordinates, with the default tiling. A pattern's values are 1, and repeated entries are added
   * up.
   *
   * @throws UncheckedIOException on all ranks, if the file is missing, damaged or complex
   */
  public static DMatrix read(Team team, Path file) {
    Agreement.same(team, "the matrix in " + file);
    try {
      return switch (MarketReader.read(
          team, file.toString().equals("-") ? "./-" : file.toString())) {
        case DenseTiles dense -> new DDenseMatrix(dense);
        case SparseTiles sparse -> new DSparseMatrix(sparse);
      };
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  /**
   * Collective. Writes a file, which appears whole or not at all. Values have full precision.
   *
   * @throws IllegalArgumentException on all ranks, if the options do not fit each other or the
   *     matrix
   * @throws UncheckedIOException on all ranks, if the file cannot be written
   */
  public static void write(DMatrix matrix, Path file, Option... options) {
    Set<Option> given = new TreeSet<>(List.of(options));
    Tiles tiles = matrix.agree("writing " + file + " with " + given);
    boolean pattern = given.contains(Option.PATTERN);
    boolean integer = given.contains(Option.INTEGER);
    boolean coordinate = pattern || given.contains(Option.COORDINATE);
    if ((coordinate && given.contains(Option.ARRAY)) || (pattern && integer)) {
      throw new IllegalArgumentException("these options exclude each other: " + given);
    }
    boolean array = given.contains(Option.ARRAY) || (!coordinate && matrix instanceof DDenseMatrix);
    String field = pattern ? "pattern" : integer ? "integer" : "real";
    new MarketWriter(tiles, array, field, given.contains(Option.SYMMETRIC)).write(file);
  }
}
