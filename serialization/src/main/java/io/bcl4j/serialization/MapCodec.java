package io.bcl4j.serialization;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Encodes a map as its size and then its entries, in the order of their keys' bytes, so that equal
 * maps give equal bytes. An entry that takes no bytes is written as a zero byte, as in a list.
 *
 * @param label what an error calls the map
 */
record MapCodec<K, V>(Codec<K> keys, Codec<V> values, String label) implements Codec<Map<K, V>> {
  /** Where an entry lies among the bytes. */
  private record Span(int from, int keyEnd, int end) {
    int compareKeys(byte[] bytes, Span other) {
      return Arrays.compareUnsigned(bytes, from, keyEnd, bytes, other.from, other.keyEnd);
    }
  }

  @Override
  public void encode(Map<K, V> map, ByteWriter out) {
    encode(map.entrySet(), Map.Entry::getKey, Map.Entry::getValue, out);
  }

  <E> void encode(Collection<E> entries, Function<E, K> key, Function<E, V> value, ByteWriter out) {
    ByteWriter unsorted = new ByteWriter();
    unsorted.nesting = out.nesting;
    List<Span> spans = new ArrayList<>();
    for (E entry : entries) {
      int from = unsorted.size();
      unsorted.write(keys, present(key.apply(entry)));
      int keyEnd = unsorted.size();
      unsorted.write(values, present(value.apply(entry)));
      if (unsorted.size() == from) {
        unsorted.writeByte((byte) 0);
      }
      spans.add(new Span(from, keyEnd, unsorted.size()));
    }
    byte[] bytes = unsorted.array();
    spans.sort((a, b) -> a.compareKeys(bytes, b));
    out.writeLength(spans.size());
    for (int i = 0; i < spans.size(); i++) {
      Span span = spans.get(i);
      if (i > 0 && span.compareKeys(bytes, spans.get(i - 1)) == 0) {
        throw new IllegalArgumentException(
            "cannot encode " + label + ": two of its keys or elements have the same contents");
      }
      out.writeBytes(bytes, span.from(), span.end() - span.from());
    }
  }

  private <T> T present(@Nullable T item) {
    if (item == null) {
      throw new NullPointerException("cannot encode " + label + ": it holds a null");
    }
    return item;
  }

  @Override
  public Map<K, V> decode(ByteReader in) {
    Map<K, V> map = new LinkedHashMap<>();
    decode(in, map::put);
    return map;
  }

  void decode(ByteReader in, BiConsumer<K, V> entries) {
    Span last = null;
    for (int left = in.readLength(); left > 0; left--) {
      int from = in.take(0);
      K key = in.read(keys);
      int keyEnd = in.take(0);
      entries.accept(key, in.read(values));
      Span span = new Span(from, keyEnd, in.take(0));
      if ((span.end() == from && in.readByte() != 0)
          || (last != null && last.compareKeys(in.array(), span) >= 0)) {
        throw ByteReader.malformed("the entries of " + label + " are out of order");
      }
      last = span;
    }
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
