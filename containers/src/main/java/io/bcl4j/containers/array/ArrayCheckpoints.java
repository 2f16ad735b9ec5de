package io.bcl4j.containers.array;

import io.bcl4j.containers.checkpoint.BlockReader;
import io.bcl4j.containers.checkpoint.BlockWriter;
import io.bcl4j.containers.checkpoint.Description;
import io.bcl4j.containers.checkpoint.Load;
import io.bcl4j.containers.checkpoint.Save;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

/** Saves and loads an array's elements in the order of their indices. */
public final class ArrayCheckpoints {
  private ArrayCheckpoints() {}

  /** Collective. Each member writes an even part of the indices. */
  public static void save(ArrayOperations array, Description description, Path path) {
    Save.run(array.container(), path, _ -> description, ArrayCheckpoints::writePart);
  }

  private static void writePart(Shares shares, BlockWriter out) throws IOException {
    long from = shares.evenPart(0);
    long end = shares.evenPart(1);
    out.startAt(from);
    if (!shares.elements.inline()) {
      long first = from;
      StoredCells.read(
          shares,
          end - first,
          i -> first + i,
          (bytes, at, length) -> {
            out.field(0, bytes, at, length);
            out.endItems(1);
          });
      return;
    }
    byte[] slots =
        new byte[(int) Math.min(shares.elements.batchSlots(), end - from) * shares.slotBytes];
    for (int count; from < end; from += count) {
      count = (int) Math.min(shares.elements.batchSlots(), end - from);
      Ranges.move(shares, false, from, count, MemorySegment.ofArray(slots));
      out.field(0, slots, 0, count * shares.slotBytes);
      out.endItems(count);
    }
  }

  /** Collective. Fills a new array of the right length, and closes it if that is refused. */
  public static void fill(ArrayOperations array, Load load) {
    load.fill(array.container(), () -> load.share(block -> store(array.shares(), block)));
  }

  private static void store(Shares shares, BlockReader block) throws IOException {
    if (shares.elements.inline()) {
      Ranges.move(shares, true, block.first(), block.items(), MemorySegment.ofArray(block.bytes()));
      block.skipAll();
      return;
    }
    RangeWriter range = new RangeWriter(shares, block.first());
    for (int i = 0; i < block.items(); i++) {
      int length = block.next(0);
      range.accept(block.bytes(), block.at(), length);
    }
    range.flush();
  }
}
