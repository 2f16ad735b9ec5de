package io.bcl4j.serialization;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Stands for the codec of a record in a collection or a sealed interface. It is filled in later,
 * since that record may be the very one that holds the collection.
 */
final class DeferredCodec implements Codec<Object> {
  private volatile @Nullable Codec<Object> target;

  void resolve(Codec<Object> target) {
    this.target = target;
  }

  Codec<Object> target() {
    return Objects.requireNonNull(target);
  }

  @Override
  public void encode(Object value, ByteWriter out) {
    target().encode(value, out);
  }

  @Override
  public Object decode(ByteReader in) {
    return target().decode(in);
  }
}
