package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** Moves the elements of any array as objects, in batches of about 1 MB when encoded. */
record ObjectTransfers<T>(DArray<T> array) {
  private static final int BATCH_BYTES = 1 << 20;

  Sequence<LazyBlock> sequence() {
    return Sequence.of(array, _ -> new LazyBlock(), this::read, this::write);
  }

  private void read(Indices at, LazyBlock block) {
    int size = array.codec().fixedSize();
    Iterator<T> elements =
        at.isRun() && size != Codec.VARIABLE_SIZE && (long) size * at.count <= BATCH_BYTES
            ? array.getRange(at.get(0), at.count).iterator()
            : array.stream(IntStream.range(0, at.count).mapToLong(at::get)).iterator();
    block.fill(elements::next);
  }

  @SuppressWarnings("unchecked") // A block holds only elements.
  private void write(Indices at, LazyBlock block) {
    ByteWriter scratch = new ByteWriter();
    List<T> batch = new ArrayList<>();
    for (int done = 0; done < at.count; done += batch.size()) {
      batch.clear();
      for (long bytes = 0; bytes < BATCH_BYTES && done + batch.size() < at.count; ) {
        batch.add((T) block.next());
        bytes += encodedSize(batch.getLast(), scratch);
      }
      Indices part = at.slice(done, batch.size());
      if (part.isRun()) {
        array.setRange(part.get(0), batch);
      } else {
        array.setAll(part.toArray(), batch);
      }
    }
  }

  private int encodedSize(T element, ByteWriter scratch) {
    if (array.codec().fixedSize() != Codec.VARIABLE_SIZE) {
      return array.codec().fixedSize();
    }
    scratch.truncate(0);
    scratch.write(array.codec(), element);
    return scratch.size();
  }
}
