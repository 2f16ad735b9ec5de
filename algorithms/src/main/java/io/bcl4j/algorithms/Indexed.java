package io.bcl4j.algorithms;

import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.Comparator;

/** An element and its index, which decides between equal ones. */
record Indexed<T>(T value, long index) {
  static <T> Comparator<Indexed<T>> order(Comparator<? super T> values) {
    return Comparator.<Indexed<T>, T>comparing(Indexed::value, values)
        .thenComparingLong(Indexed::index);
  }

  static <T> Codec<Indexed<T>> codec(Codec<T> values) {
    return new PairCodec<>(values, Codecs.LONG, Indexed::value, Indexed::index, Indexed::new);
  }
}
