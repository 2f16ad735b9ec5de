package io.bcl4j.shm;

import io.bcl4j.core.internal.DirectBackend;

/** The CPU's own operations, on the mapped files of all ranks. */
final class ShmBackend extends DirectBackend {
  private final SegmentFiles files;

  ShmBackend(SegmentFiles files, int self) {
    super(files.segments(), self);
    this.files = files;
  }

  @Override
  public void commit(int rank, long offset, long bytes) {
    files.commit(rank, offset, bytes);
  }

  @Override
  public void close() {
    files.close();
  }
}
