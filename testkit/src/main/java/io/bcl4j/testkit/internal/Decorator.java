package io.bcl4j.testkit.internal;

import io.bcl4j.core.spi.Backend;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** A backend that keeps its memory in another. Compound operations reach it as their parts. */
abstract class Decorator implements Backend {
  final Backend inner;

  Decorator(Backend inner) {
    this.inner = inner;
  }

  @Override
  public final MemorySegment segment() {
    return inner.segment();
  }

  @Override
  public final MemorySegment view(long offset, long bytes, Arena arena) {
    return inner.view(offset, bytes, arena);
  }

  @Override
  public final void commit(int rank, long offset, long bytes) {
    inner.commit(rank, offset, bytes);
  }

  @Override
  public void close() {
    inner.close();
  }
}
