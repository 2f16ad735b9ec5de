package io.bcl4j.shm;

import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.BackendProvider;
import io.bcl4j.core.spi.JobContext;

/** Provides the backend {@code shm}. */
public final class ShmProvider implements BackendProvider {
  /** For {@link java.util.ServiceLoader}. */
  public ShmProvider() {}

  @Override
  public String name() {
    return "shm";
  }

  @Override
  public Backend open(JobContext job) {
    if (!job.isSingleHost()) {
      throw new IllegalStateException(
          "shared memory needs all ranks on one host. Use the backend ucx across hosts.");
    }
    return new ShmBackend(SegmentFiles.open(job), job.rank());
  }
}
