package io.bcl4j.containers.table;

import io.bcl4j.containers.support.GuardedBatch;
import io.bcl4j.serialization.LittleEndian;

/** A batch of home buckets, each guarded by its own control word. */
final class BucketBatch extends GuardedBatch {
  BucketBatch() {}

  BucketBatch(int capacity) {
    super(capacity);
  }

  /** Reads all buckets; if nobody writes, with their control words as plain bytes. */
  void read(Table table) {
    if (table.guarded) {
      read(table.memory);
      return;
    }
    readUnguarded(table.memory);
    for (int i = 0; i < size(); i++) {
      set(i, LittleEndian.getLong(bytes(), start(i) + BucketLayout.CONTROL));
    }
  }

  long tags(int piece) {
    return LittleEndian.getLong(bytes(), start(piece) + BucketLayout.TAGS);
  }

  /** Makes a probe go on from a bucket of this batch. */
  void handTo(Probe probe, int piece, boolean stable) {
    System.arraycopy(bytes(), start(piece), probe.chain, 0, start(piece + 1) - start(piece));
    probe.begin(address(piece), control(piece), stable);
  }
}
