package io.bcl4j.serialization;

import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.List;

/**
 * Encodes a list as its length and then its elements. An element that takes no bytes is written as
 * one zero byte, so that a length can always be checked against the bytes that remain.
 *
 * @param label what an error calls the list
 */
record ListCodec<E>(Codec<E> element, String label) implements Codec<List<E>> {
  /** Nested lists can each claim all remaining bytes, so a length alone earns only this much. */
  private static final int MAX_INITIAL_CAPACITY = 256;

  @Override
  public void encode(List<E> list, ByteWriter out) {
    int length = list.size();
    out.writeLength(length);
    int index = 0;
    for (E value : list) {
      if (value == null) {
        throw new NullPointerException(
            "cannot encode " + label + ": its element " + index + " is null");
      }
      int start = out.size();
      out.write(element, value);
      if (out.size() == start) {
        out.writeByte((byte) 0);
      }
      index++;
    }
    if (index != length) {
      throw new ConcurrentModificationException(
          "cannot encode " + label + ": it changed while it was being encoded");
    }
  }

  @Override
  public List<E> decode(ByteReader in) {
    int length = in.readLength();
    List<E> list = new ArrayList<>(Math.min(length, MAX_INITIAL_CAPACITY));
    for (int i = 0; i < length; i++) {
      int remaining = in.remaining();
      list.add(in.read(element));
      if (in.remaining() == remaining && in.readByte() != 0) {
        throw ByteReader.malformed("an empty element of " + label + " is not a zero byte");
      }
    }
    return list;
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
