package io.bcl4j.algorithms.sort;

import io.bcl4j.containers.bulk.EncodedArray.Sink;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The order of a user's comparator. An item is an encoded element, and its key the element. */
final class ComparatorOrder<T> implements Order<T> {
  /** A decoded element is taken to need so many times its encoded size, plus a fixed amount. */
  private static final int EXPANSION = 4;

  private static final int OBJECT_BYTES = 32;

  private final Codec<T> codec;
  private final Comparator<? super T> comparator;
  private final ByteReader in = new ByteReader();

  ComparatorOrder(Codec<T> codec, Comparator<? super T> comparator) {
    this.codec = codec;
    this.comparator = comparator;
  }

  /** Estimates the heap that an element takes once it is decoded. */
  static long decodedBytes(int encodedLength) {
    return (long) EXPANSION * encodedLength + OBJECT_BYTES;
  }

  @Override
  public int itemBytes() {
    return codec.fixedSize();
  }

  @Override
  public Sink toItems(Sink items) {
    return items;
  }

  @Override
  public Sink toElements(Sink elements) {
    return elements;
  }

  @Override
  public T key(byte[] bytes, int at, int length, @Nullable T unused) {
    return codec.decode(in.reset(bytes, at, length));
  }

  @Override
  public int compare(T first, T second) {
    return comparator.compare(first, second);
  }

  @Override
  public Run newRun() {
    return new Elements();
  }

  private final class Elements implements Run {
    private final List<T> elements = new ArrayList<>();
    private long heapBytes;

    @Override
    public void accept(byte[] bytes, int at, int length) {
      elements.add(key(bytes, at, length, null));
      heapBytes += decodedBytes(length);
    }

    @Override
    public long heapBytes() {
      return heapBytes;
    }

    @Override
    public void drainSorted(Sink sorted) {
      elements.sort(comparator);
      ByteWriter out = new ByteWriter();
      for (T element : elements) {
        out.truncate(0);
        out.write(codec, element);
        sorted.accept(out.array(), 0, out.size());
      }
      elements.clear();
      heapBytes = 0;
    }
  }
}
