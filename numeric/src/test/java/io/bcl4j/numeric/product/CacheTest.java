package io.bcl4j.numeric.product;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.numeric.tiles.Area;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CacheTest {
  /** Returns the fetches that some requests cause. A block is a string, and takes its length. */
  private static List<String> fetches(long budgetBytes, String... requests) {
    Cache<String> cache = new Cache<>(budgetBytes, String::length);
    List<String> fetches = new ArrayList<>();
    for (String block : requests) {
      String found =
          cache.get(
              new Area(block.charAt(0), 0, 1, 1),
              evicted -> {
                fetches.add(block + evicted.map(spare -> " for " + spare).orElse(""));
                return block;
              });
      assertThat(found).isEqualTo(block);
    }
    return fetches;
  }

  @Test
  void evictsTheLeastRecentlyUsedBlockAndOffersItForReuse() {
    assertThat(fetches(3, "a", "b", "c", "a", "d", "a", "c", "b"))
        .containsExactly("a", "b", "c", "d for b", "b for d");
  }

  @Test
  void evictsUntilItIsBelowItsBudget() {
    assertThat(fetches(4, "a", "b", "ccc", "d", "ccc", "a"))
        .containsExactly("a", "b", "ccc", "d for b", "a for d");
  }

  @Test
  void neverEvictsTheBlockInUse() {
    assertThat(fetches(1, "aaa", "bbb", "ccc", "bbb", "aaa"))
        .containsExactly("aaa", "bbb", "ccc for aaa", "aaa for ccc");
  }
}
