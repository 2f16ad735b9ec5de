package io.bcl4j.serialization;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.reflect.Array;
import java.nio.ByteOrder;

/** Encodes {@code A}, an array of a primitive type, as its length and then its elements. */
record PrimitiveArrayCodec<A>(Primitive element) implements Codec<A> {
  @Override
  public void encode(A array, ByteWriter out) {
    int length = Array.getLength(array);
    out.writeLength(length);
    int at = out.claim((long) length * element.size);
    byte[] bytes = out.array();
    switch (element) {
      case BOOLEAN -> {
        boolean[] values = (boolean[]) array;
        for (int i = 0; i < length; i++) {
          bytes[at + i] = values[i] ? (byte) 1 : (byte) 0;
        }
      }
      case BYTE -> System.arraycopy((byte[]) array, 0, bytes, at, length);
      case SHORT, CHAR, INT, LONG ->
          MemorySegment.copy(array, 0, MemorySegment.ofArray(bytes), layout(), at, length);
      case FLOAT -> { // One by one, so that all NaNs get the same bytes.
        float[] values = (float[]) array;
        for (int i = 0; i < length; i++) {
          LittleEndian.setInt(bytes, at + i * Float.BYTES, Float.floatToIntBits(values[i]));
        }
      }
      case DOUBLE -> {
        double[] values = (double[]) array;
        for (int i = 0; i < length; i++) {
          LittleEndian.setLong(bytes, at + i * Double.BYTES, Double.doubleToLongBits(values[i]));
        }
      }
    }
  }

  @Override
  @SuppressWarnings("unchecked") // Codecs pairs each primitive with its array type.
  public A decode(ByteReader in) {
    int length = in.readLength();
    int at = in.take((long) length * element.size);
    Object array = Array.newInstance(element.type, length);
    fill(array, length, in.array(), at);
    return (A) array;
  }

  private void fill(Object array, int length, byte[] bytes, int at) {
    switch (element) {
      case BOOLEAN -> {
        boolean[] values = (boolean[]) array;
        for (int i = 0; i < length; i++) {
          values[i] = ByteReader.toBoolean(bytes[at + i]);
        }
      }
      case BYTE -> System.arraycopy(bytes, at, (byte[]) array, 0, length);
      default -> MemorySegment.copy(MemorySegment.ofArray(bytes), layout(), at, array, 0, length);
    }
  }

  private ValueLayout layout() {
    ValueLayout layout =
        switch (element) {
          case BOOLEAN, BYTE -> ValueLayout.JAVA_BYTE;
          case SHORT -> ValueLayout.JAVA_SHORT_UNALIGNED;
          case CHAR -> ValueLayout.JAVA_CHAR_UNALIGNED;
          case INT -> ValueLayout.JAVA_INT_UNALIGNED;
          case LONG -> ValueLayout.JAVA_LONG_UNALIGNED;
          case FLOAT -> ValueLayout.JAVA_FLOAT_UNALIGNED;
          case DOUBLE -> ValueLayout.JAVA_DOUBLE_UNALIGNED;
        };
    return layout.order() == ByteOrder.LITTLE_ENDIAN
        ? layout
        : layout.withOrder(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public String name() {
    return element.type.getName() + "[]";
  }

  @Override
  public String toString() {
    return name();
  }
}
