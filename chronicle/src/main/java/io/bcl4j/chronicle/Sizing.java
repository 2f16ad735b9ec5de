package io.bcl4j.chronicle;

import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import net.openhft.chronicle.map.ChronicleMapBuilder;

/** Chooses the settings of a file from the entries that it is to hold. */
final class Sizing {
  private static final Set<Class<?>> VARIABLE = Set.of(String.class, byte[].class);

  /** A sample of each type whose values all take the same room. */
  private static final Map<Class<?>, Object> CONSTANT =
      Map.ofEntries(
          Map.entry(Boolean.class, false),
          Map.entry(Byte.class, (byte) 0),
          Map.entry(Short.class, (short) 0),
          Map.entry(Character.class, '0'),
          Map.entry(Integer.class, 0),
          Map.entry(Long.class, 0L),
          Map.entry(Float.class, 0f),
          Map.entry(Double.class, 0d));

  private static final int ENTRIES_PER_SEGMENT = 1024;

  /** An entry must fit one segment, so a segment has room for this many of the largest. */
  private static final int LARGEST_PER_SEGMENT = 8;

  /** How far the file may grow, for uneven segments and for what its server adds. */
  private static final int GROWTH = 10;

  /** A smaller map's file is sized as if it were filled up with entries of these many bytes. */
  private static final int FILLER_BYTES = 32;

  private Sizing() {}

  static <K, V> ChronicleMapBuilder<K, V> builder(
      Map<K, V> map, long entries, Class<K> keyClass, Class<V> valueClass) {
    checkKnown(keyClass);
    checkKnown(valueClass);
    ChronicleMapBuilder<K, V> builder =
        ChronicleMapBuilder.of(keyClass, valueClass)
            .entries(Math.max(entries, ENTRIES_PER_SEGMENT))
            .maxBloatFactor(GROWTH);
    LongSummaryStatistics keys = new LongSummaryStatistics();
    LongSummaryStatistics values = new LongSummaryStatistics();
    if (VARIABLE.contains(keyClass) || VARIABLE.contains(valueClass)) {
      map.forEach(
          (key, value) -> {
            keys.accept(variableBytes(key));
            values.accept(variableBytes(value));
          });
      while (keys.getCount() < ENTRIES_PER_SEGMENT) {
        keys.accept(FILLER_BYTES);
        values.accept(FILLER_BYTES);
      }
      builder.actualSegments(segments(keys, values));
    }
    if (VARIABLE.contains(keyClass)) {
      builder.averageKeySize(Math.floor(keys.getAverage()) + 1);
    } else {
      builder.constantKeySizeBySample(sample(keyClass));
    }
    if (VARIABLE.contains(valueClass)) {
      builder.averageValueSize(Math.floor(values.getAverage()) + 1);
    } else {
      builder.constantValueSizeBySample(sample(valueClass));
    }
    return builder;
  }

  private static <T> T sample(Class<T> type) {
    return Objects.requireNonNull(type.cast(CONSTANT.get(type)));
  }

  private static void checkKnown(Class<?> type) {
    if (!VARIABLE.contains(type) && !CONSTANT.containsKey(type)) {
      throw new IllegalArgumentException(
          type.getTypeName()
              + " is not a boxed primitive, String or byte[], so pass a ChronicleMapBuilder");
    }
  }

  private static int segments(LongSummaryStatistics keys, LongSummaryStatistics values) {
    long largest = Math.max(1, keys.getMax() + values.getMax());
    long bySize = (keys.getSum() + values.getSum()) / (largest * LARGEST_PER_SEGMENT);
    long byCount = keys.getCount() / ENTRIES_PER_SEGMENT;
    return Integer.highestOneBit(Math.clamp(Math.min(bySize, byCount), 1, Integer.MAX_VALUE));
  }

  private static long variableBytes(Object item) {
    return switch (item) {
      case byte[] bytes -> bytes.length;
      // Chronicle Map encodes each half of a surrogate pair by itself.
      case String text -> text.chars().mapToLong(c -> c < 0x80 ? 1 : c < 0x800 ? 2 : 3).sum();
      default -> 0;
    };
  }
}
