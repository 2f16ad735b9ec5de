package io.bcl4j.serialization;

import java.lang.invoke.MethodHandle;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.List;

/**
 * Encodes a record as its components in order, with nothing around them. This class and {@link
 * Component} are records because the JIT trusts their fields to be constant, and so inlines through
 * them.
 *
 * @param encoder see {@link RecordHandles#encoder}
 * @param decoder see {@link RecordHandles#decoder}
 */
record RecordCodec(
    Class<?> type,
    List<Component> components,
    int fixedSize,
    MethodHandle encoder,
    MethodHandle decoder)
    implements Codec<Object> {

  @Override
  public void encode(Object value, ByteWriter out) {
    if (fixedSize != VARIABLE_SIZE) { // It holds no list, so it cannot recur.
      writeComponents(value, out);
      return;
    }
    checkNesting(out.nesting, "encode");
    out.nesting++;
    try {
      writeComponents(value, out);
    } finally {
      out.nesting--;
    }
  }

  @Override
  public Object decode(ByteReader in) {
    if (fixedSize != VARIABLE_SIZE) {
      return readComponents(in);
    }
    checkNesting(in.nesting, "decode");
    in.nesting++;
    try {
      return readComponents(in);
    } finally {
      in.nesting--;
    }
  }

  private void checkNesting(int nesting, String verb) {
    if (nesting >= Codecs.MAX_NESTING) {
      throw new IllegalArgumentException(
          "cannot %s %s: records nest deeper than the limit of %s"
              .formatted(verb, type.getSimpleName(), Codecs.MAX_NESTING));
    }
  }

  private void writeComponents(Object value, ByteWriter out) {
    try {
      encoder.invokeExact(out, value);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new UndeclaredThrowableException(e);
    }
  }

  private Object readComponents(ByteReader in) {
    try {
      return decoder.invokeExact(in);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new UndeclaredThrowableException(e);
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
