package io.bcl4j.containers.bulk;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives the {@link EncodedArray} of a {@code DArray}, which so needs no public method for it. */
public final class ArrayAccess {
  private static volatile @Nullable Function<Object, EncodedArray> access;

  private ArrayAccess() {}

  /** {@code DArray} calls this when its class is initialized. */
  public static void register(Function<Object, EncodedArray> encodedOfArray) {
    access = encodedOfArray;
  }

  /** Takes a {@code DArray}, whose package depends on this one and so cannot be named here. */
  public static EncodedArray encoded(Object array) {
    return Objects.requireNonNull(access).apply(array);
  }
}
