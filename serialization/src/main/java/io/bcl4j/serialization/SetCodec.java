package io.bcl4j.serialization;

import java.util.LinkedHashSet;
import java.util.Set;

/** Encodes a set as a map whose values take no bytes. */
record SetCodec<E>(MapCodec<E, Boolean> map) implements Codec<Set<E>> {
  SetCodec(Codec<E> element, String label) {
    this(new MapCodec<>(element, new JdkCodec<>("", 0, (_, _) -> {}, _ -> true), label));
  }

  @Override
  public void encode(Set<E> set, ByteWriter out) {
    map.encode(set, element -> element, _ -> true, out);
  }

  @Override
  public Set<E> decode(ByteReader in) {
    Set<E> set = new LinkedHashSet<>();
    map.decode(in, (element, _) -> set.add(element));
    return set;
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
