package io.bcl4j.serialization;

import java.util.Optional;

/** Encodes whether there is a value, and then that. */
record OptionalCodec<E>(Codec<E> element) implements Codec<Optional<E>> {
  @Override
  public void encode(Optional<E> value, ByteWriter out) {
    out.writeBoolean(value.isPresent());
    if (value.isPresent()) {
      out.write(element, value.get());
    }
  }

  @Override
  public Optional<E> decode(ByteReader in) {
    return in.readBoolean() ? Optional.of(in.read(element)) : Optional.empty();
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
