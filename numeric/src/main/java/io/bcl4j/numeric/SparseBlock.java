package io.bcl4j.numeric;

import io.bcl4j.numeric.kernel.Csr;

/**
 * A copy of part of a sparse matrix, in compressed rows. Rows and columns count from the part's
 * first. The arrays are not copied again, and belong to the caller.
 */
public final class SparseBlock {
  private final Csr csr;
  private final int[] rowStarts;

  SparseBlock(Csr csr) {
    this.csr = csr.columns().length == csr.entries() ? csr : csr.trimmed();
    this.rowStarts = csr.startOfEachRow();
  }

  /** Returns the number of rows. */
  public int rows() {
    return csr.height();
  }

  /** Returns the number of columns. */
  public int columns() {
    return csr.width();
  }

  /** Returns the index of each row's first entry, and last the number of entries. */
  public int[] rowStarts() {
    return rowStarts;
  }

  /** Returns each entry's column. They ascend within a row. */
  public int[] columnIndices() {
    return csr.columns();
  }

  /** Returns each entry's value. */
  public double[] values() {
    return csr.values();
  }
}
