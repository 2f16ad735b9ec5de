package io.bcl4j.serialization;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Numbers at any offset of a byte array, in the order in which codecs write them and global memory
 * holds them. A number that does not lie within the array throws {@link IndexOutOfBoundsException}.
 */
public final class LittleEndian {
  private static final VarHandle SHORT = view(short[].class);
  private static final VarHandle INT = view(int[].class);
  private static final VarHandle LONG = view(long[].class);

  private LittleEndian() {}

  private static VarHandle view(Class<?> arrayType) {
    return MethodHandles.byteArrayViewVarHandle(arrayType, ByteOrder.LITTLE_ENDIAN);
  }

  static short getShort(byte[] bytes, int offset) {
    return (short) SHORT.get(bytes, offset);
  }

  /** Reads 4 bytes. */
  public static int getInt(byte[] bytes, int offset) {
    return (int) INT.get(bytes, offset);
  }

  /** Reads 8 bytes. */
  public static long getLong(byte[] bytes, int offset) {
    return (long) LONG.get(bytes, offset);
  }

  static void setShort(byte[] bytes, int offset, short value) {
    SHORT.set(bytes, offset, value);
  }

  /** Writes 4 bytes. */
  public static void setInt(byte[] bytes, int offset, int value) {
    INT.set(bytes, offset, value);
  }

  /** Writes 8 bytes. */
  public static void setLong(byte[] bytes, int offset, long value) {
    LONG.set(bytes, offset, value);
  }
}
