package io.bcl4j.containers.array;

/** Has the owners that are reached by messages read or write elements of a {@link SlotBatch}. */
final class SlotCalls implements SlotBatch.Path {
  private final SlotBatch batch;
  private final int slotBytes;
  private final ElementCalls calls;

  SlotCalls(SlotBatch batch) {
    this.batch = batch;
    this.slotBytes = batch.shares.slotBytes;
    this.calls =
        new ElementCalls(
            batch.shares, batch.write ? ElementService.WRITE : ElementService.READ, this::take);
  }

  @Override
  public void add(int element, int member, long local) {
    if (batch.write) {
      calls
          .add(element, member, local, slotBytes, 1)
          .writeBytes(batch.slots, batch.start(element), slotBytes);
    } else {
      calls.add(element, member, local, 0, 1 + slotBytes);
    }
  }

  @Override
  public void post() {
    calls.post();
  }

  @Override
  public void finish() {
    calls.finish();
  }

  private int take(int element, byte[] reply, int at) {
    if (reply[at] == 0) {
      batch.miss(element);
    } else if (!batch.write) {
      System.arraycopy(reply, at + 1, batch.slots, batch.start(element), slotBytes);
    }
    return at + 1 + (batch.write ? 0 : slotBytes);
  }
}
