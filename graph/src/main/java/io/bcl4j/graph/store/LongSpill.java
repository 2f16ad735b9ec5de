package io.bcl4j.graph.store;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Spill;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;

/**
 * A list of little-endian {@code long}s that keeps only its last chunk on the heap. Full chunks
 * have an even length, so an edge and its weight stay in one chunk.
 */
final class LongSpill implements AutoCloseable {
  /** The size of a chunk where there are only a few lists. */
  static final int CHUNK_BYTES = 32 << 10;

  private static final int FIRST_BYTES = 256;
  private static final byte[] EMPTY = {};

  private final Spill full;
  private final int chunkBytes;
  private byte[] last = EMPTY;
  private int used;

  LongSpill(Team team, int chunkBytes) {
    this.full = new Spill(team, Assembly.PURPOSE);
    this.chunkBytes = chunkBytes;
  }

  void add(long value) {
    if (used == last.length) {
      makeRoom();
    }
    LittleEndian.setLong(last, used, value);
    used += Long.BYTES;
  }

  private void makeRoom() {
    if (used < chunkBytes) {
      last = Arrays.copyOf(last, Math.clamp(4L * used, FIRST_BYTES, chunkBytes));
    } else {
      full.add(last, 0, used);
      used = 0;
    }
  }

  /** Returns the number of {@code long}s. */
  long size() {
    return (full.size() + used) / Long.BYTES;
  }

  /** Passes on all chunks, and keeps them. The visitor must not change the bytes. */
  void forEach(Spill.Visitor visitor) {
    full.forEach(visitor);
    visitor.visit(last, used);
  }

  /** Passes on all chunks, and frees each of them on the way. */
  void drain(Spill.Visitor visitor) {
    full.drain(visitor);
    visitor.visit(last, used);
    close();
  }

  @Override
  public void close() {
    last = EMPTY;
    used = 0;
    full.close();
  }
}
