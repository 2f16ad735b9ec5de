package io.bcl4j.numeric.product;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import io.bcl4j.numeric.kernel.Block;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.DenseTiles;
import io.bcl4j.numeric.tiles.Tiles;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Iterator;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Adds one rank's steps to a dense C. A unit works in place if it has its block to itself and can
 * reach it. Else it sums its steps in a buffer outside the heap, and then adds that to the block.
 */
final class DenseTarget {
  private final DenseTiles c;
  private final Arena arena;
  private final @Nullable BiConsumer<Area, Runnable> locked;
  private MemorySegment buffer = MemorySegment.NULL;

  DenseTarget(DenseTiles c, Arena arena, @Nullable BiConsumer<Area, Runnable> locked) {
    this.c = c;
    this.arena = arena;
    this.locked = locked;
  }

  void add(Step step, Consumer<Block> multiplyAdd) {
    Area area = step.c();
    Optional<Block> inPlace = locked == null ? c.inPlace(area) : Optional.empty();
    if (inPlace.isPresent()) {
      multiplyAdd.accept(inPlace.get());
      return;
    }
    if (buffer.byteSize() == 0) {
      buffer = arena.allocate(JAVA_DOUBLE, c.layout().tile(0).elements());
    }
    multiplyAdd.accept(Block.packed(buffer, area.height(), area.width()));
    if (step.last()) {
      if (locked == null) {
        deliver(area);
      } else {
        locked.accept(area, () -> deliver(area));
      }
      buffer.asSlice(0, area.elements() * Double.BYTES).fill((byte) 0);
    }
  }

  private void deliver(Area area) {
    long done = 0;
    for (Iterator<Area> pieces = area.pieces(Tiles.AT_ONCE).iterator(); pieces.hasNext(); ) {
      Area piece = pieces.next();
      double[] sum = c.dense(piece);
      for (int i = 0; i < sum.length; i++) {
        sum[i] += buffer.getAtIndex(JAVA_DOUBLE, done + i);
      }
      c.put(piece, MemorySegment.ofArray(sum));
      done += sum.length;
    }
  }
}
