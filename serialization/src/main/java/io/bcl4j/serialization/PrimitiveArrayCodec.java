package io.bcl4j.serialization;

import java.lang.reflect.Array;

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
      case SHORT -> {
        short[] values = (short[]) array;
        for (int i = 0; i < length; i++) {
          LittleEndian.setShort(bytes, at + i * Short.BYTES, values[i]);
        }
      }
      case CHAR -> {
        char[] values = (char[]) array;
        for (int i = 0; i < length; i++) {
          LittleEndian.setShort(bytes, at + i * Character.BYTES, (short) values[i]);
        }
      }
      case INT -> {
        int[] values = (int[]) array;
        for (int i = 0; i < length; i++) {
          LittleEndian.setInt(bytes, at + i * Integer.BYTES, values[i]);
        }
      }
      case LONG -> {
        long[] values = (long[]) array;
        for (int i = 0; i < length; i++) {
          LittleEndian.setLong(bytes, at + i * Long.BYTES, values[i]);
        }
      }
      case FLOAT -> {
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
      case SHORT -> {
        short[] values = (short[]) array;
        for (int i = 0; i < length; i++) {
          values[i] = LittleEndian.getShort(bytes, at + i * Short.BYTES);
        }
      }
      case CHAR -> {
        char[] values = (char[]) array;
        for (int i = 0; i < length; i++) {
          values[i] = (char) LittleEndian.getShort(bytes, at + i * Character.BYTES);
        }
      }
      case INT -> {
        int[] values = (int[]) array;
        for (int i = 0; i < length; i++) {
          values[i] = LittleEndian.getInt(bytes, at + i * Integer.BYTES);
        }
      }
      case LONG -> {
        long[] values = (long[]) array;
        for (int i = 0; i < length; i++) {
          values[i] = LittleEndian.getLong(bytes, at + i * Long.BYTES);
        }
      }
      case FLOAT -> {
        float[] values = (float[]) array;
        for (int i = 0; i < length; i++) {
          values[i] = Float.intBitsToFloat(LittleEndian.getInt(bytes, at + i * Float.BYTES));
        }
      }
      case DOUBLE -> {
        double[] values = (double[]) array;
        for (int i = 0; i < length; i++) {
          values[i] = Double.longBitsToDouble(LittleEndian.getLong(bytes, at + i * Double.BYTES));
        }
      }
    }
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
