package io.bcl4j.tasks;

import io.bcl4j.serialization.Codec;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How the values of one class travel: by a codec, or taken apart into other values. */
sealed interface Shape {
  /** Returns its number in the {@link Definitions}. */
  long id();

  /** Values that have a codec. */
  record Coded(long id, Codec<Object> codec) implements Shape {}

  /** Lambdas, arrays, records that have no codec as a whole, and codecs without fields. */
  record Composed(
      long id,
      Function<Object, List<@Nullable Object>> split,
      Function<List<@Nullable Object>, Object> join)
      implements Shape {}
}
