package io.bcl4j.containers.table;

import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Applies the puts and merges of a map's or a set's buffer. */
sealed class MapApplier extends BufferApplier permits LongMapApplier {
  private final @Nullable Merger<?> merger;
  private final byte[] value;

  MapApplier(Table shared, @Nullable Merger<?> merger, Consumer<Throwable> problems) {
    super(shared.singleThreaded(merger), shared.format, problems);
    this.merger = merger;
    this.value = new byte[shared.format.slotBytes()];
  }

  /** The function has no side effects, so a result that does not fit is simply computed again. */
  @Override
  boolean tryUpdate(long old, int oldLength, int kind, byte[] bytes, int at, int length) {
    if (kind == Request.PUT) {
      if (length == oldLength) {
        Segments.write(bytes, at, segment, old, length);
      }
      return length == oldLength;
    }
    Segments.read(segment, old, value, 0, oldLength);
    if (!Objects.requireNonNull(merger).tryMergeInPlace(value, 0, oldLength, bytes, at, length)) {
      return false;
    }
    Segments.write(value, 0, segment, old, oldLength);
    return true;
  }

  @Override
  boolean storesNewEntries() {
    return true;
  }

  @Override
  void applyRequest(Request write, Workspace work) {
    table.run(write, work);
  }
}
