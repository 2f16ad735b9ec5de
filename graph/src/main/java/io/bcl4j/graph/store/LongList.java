package io.bcl4j.graph.store;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** A list that grows in chunks, so that it is never copied and may have any length. */
public final class LongList {
  private final int chunkLength;
  private final List<long[]> full = new ArrayList<>();
  private long[] last = {};
  private int used;

  /** Takes an even length, so that an edge and its weight stay in one chunk. */
  public LongList(int chunkLength) {
    this.chunkLength = chunkLength;
  }

  public void add(long value) {
    if (used == last.length) {
      grow();
    }
    last[used++] = value;
  }

  private void grow() {
    if (used < chunkLength) {
      last = Arrays.copyOf(last, Math.min(Math.max(4 * used, 16), chunkLength));
    } else {
      full.add(last);
      last = new long[chunkLength];
      used = 0;
    }
  }

  long size() {
    return (long) full.size() * chunkLength + used;
  }

  long get(long index) {
    long chunk = index / chunkLength;
    return (chunk < full.size() ? full.get((int) chunk) : last)[(int) (index % chunkLength)];
  }

  /** Lets an action change each chunk. */
  void forEachChunk(Consumer<long[]> action) {
    last = Arrays.copyOf(last, used);
    full.forEach(action);
    action.accept(last);
  }

  /** Empties the list, and lets go of each chunk once the action has had it. */
  void drain(Consumer<long[]> action) {
    full.add(Arrays.copyOf(last, used));
    last = new long[0];
    used = 0;
    for (int i = 0; i < full.size(); i++) {
      action.accept(full.set(i, last));
    }
    full.clear();
  }
}
