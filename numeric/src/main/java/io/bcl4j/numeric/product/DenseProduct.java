package io.bcl4j.numeric.product;

import io.bcl4j.numeric.kernel.Block;
import io.bcl4j.numeric.kernel.DenseKernel;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.DenseTiles;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Dense by dense. Blocks that this process can reach are multiplied where they lie. */
public final class DenseProduct extends Product {
  private final DenseTiles left;
  private final DenseTiles right;
  private final DenseTiles result;
  private final DenseKernel kernel;

  public DenseProduct(
      DenseTiles a, DenseTiles b, DenseTiles c, DenseKernel kernel, long blockBytes) {
    super(a, b, c.layout(), blockBytes);
    this.left = a;
    this.right = b;
    this.result = c;
    this.kernel = kernel;
  }

  @Override
  Worker start(Arena arena, @Nullable BiConsumer<Area, Runnable> locked) {
    Function<Area, Block> ofA = blocksOf(left, arena);
    Function<Area, Block> ofB = blocksOf(right, arena);
    DenseTarget target = new DenseTarget(result, arena, locked);
    return step -> {
      Block x = ofA.apply(step.a());
      Block y = ofB.apply(step.b());
      return () -> target.add(step, sum -> kernel.multiplyAdd(x, y, sum));
    };
  }

  private Function<Area, Block> blocksOf(DenseTiles tiles, Arena arena) {
    long bytes = tiles.bytes() == 0 ? 0 : tiles.layout().tile(0).elements() * Double.BYTES;
    Cache<MemorySegment> cache = new Cache<>(cacheBytes(), MemorySegment::byteSize);
    return area -> {
      Function<Optional<MemorySegment>, MemorySegment> fetch =
          spare -> {
            MemorySegment copy = spare.orElseGet(() -> arena.allocate(bytes, Double.BYTES));
            tiles.get(List.of(area), copy);
            return copy;
          };
      return tiles
          .inPlace(area)
          .orElseGet(() -> Block.packed(cache.get(area, fetch), area.height(), area.width()));
    };
  }
}
