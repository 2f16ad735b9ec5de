package io.bcl4j.serialization;

import java.lang.reflect.RecordComponent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One component of a record, with its codec. */
record Component(RecordComponent declaration, Codec<Object> codec) {
  /** Returns what an error calls a component, such as {@code Order.customer}. */
  static String label(RecordComponent declaration) {
    return declaration.getDeclaringRecord().getSimpleName() + "." + declaration.getName();
  }

  void write(ByteWriter out, @Nullable Object value) {
    if (value == null) {
      throw new NullPointerException("cannot encode " + label(declaration) + ": it is null");
    }
    codec.encode(value, out);
  }

  Object read(ByteReader in) {
    return codec.decode(in);
  }

  static Object[] readAll(List<Component> components, ByteReader in) {
    Object[] values = new Object[components.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = components.get(i).read(in);
    }
    return values;
  }
}
