package io.bcl4j.algorithms;

import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.Comparator;

/** An element and its index, which decides between equal ones. */
record Ranked<T>(T value, long index) {
  static <T> Comparator<Ranked<T>> order(Comparator<? super T> values) {
    return Comparator.<Ranked<T>, T>comparing(Ranked::value, values)
        .thenComparingLong(Ranked::index);
  }

  static <T> Codec<Ranked<T>> codec(Codec<T> values) {
    return new PairCodec<>(values, Codecs.LONG, Ranked::value, Ranked::index, Ranked::new);
  }
}
