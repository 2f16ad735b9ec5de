package io.bcl4j.containers.queue;

import java.util.ArrayList;
import java.util.List;

/** The oldest encoded elements of a queue, up to about 1 MB of them. */
final class OldestElements implements Contents.Collector {
  private static final int FULL_BYTES = 1 << 20;

  final List<byte[]> elements = new ArrayList<>();
  private long bytes;

  @Override
  public void restart() {
    elements.clear();
    bytes = 0;
  }

  @Override
  public boolean add(byte[] element) {
    elements.add(element);
    bytes += element.length;
    return !isFull();
  }

  boolean isFull() {
    return bytes >= FULL_BYTES;
  }
}
