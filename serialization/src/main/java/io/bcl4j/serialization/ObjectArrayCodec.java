package io.bcl4j.serialization;

import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.List;

/** Encodes an array of objects with the bytes of a list. */
record ObjectArrayCodec<E>(Class<?> elementType, ListCodec<E> list) implements Codec<E[]> {
  @Override
  public void encode(E[] array, ByteWriter out) {
    list.encode(Arrays.asList(array), out);
  }

  @Override
  @SuppressWarnings("unchecked") // elementType is the class of E.
  public E[] decode(ByteReader in) {
    List<E> elements = list.decode(in);
    return elements.toArray((E[]) Array.newInstance(elementType, elements.size()));
  }

  @Override
  public String name() {
    return FormatName.of(this);
  }

  @Override
  public String toString() {
    return name();
  }
}
