package io.bcl4j.numeric.tiles;

import java.util.Collections;
import java.util.Iterator;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Streams that hold one element at a time, however they are consumed. */
public final class LazyStreams {
  private LazyStreams() {}

  /** Does what {@link Stream#flatMap} does. That method's iterator buffers a whole inner stream. */
  public static <S, T> Stream<T> flatMap(Stream<S> outer, Function<S, Iterator<T>> inner) {
    Iterator<S> sources = outer.iterator();
    return StreamSupport.stream(
        new Spliterators.AbstractSpliterator<T>(Long.MAX_VALUE, Spliterator.ORDERED) {
          private Iterator<T> current = Collections.emptyIterator();

          @Override
          public boolean tryAdvance(Consumer<? super T> action) {
            while (!current.hasNext()) {
              if (!sources.hasNext()) {
                return false;
              }
              current = inner.apply(sources.next());
            }
            action.accept(current.next());
            return true;
          }
        },
        false);
  }
}
