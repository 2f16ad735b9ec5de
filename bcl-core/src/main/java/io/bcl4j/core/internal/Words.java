package io.bcl4j.core.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Little-endian numbers in byte arrays, in the order that global memory holds them. */
public final class Words {
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private Words() {}

  /** Reads 8 bytes. */
  public static long getLong(byte[] bytes, int index) {
    return (long) LONG.get(bytes, index);
  }

  /** Writes 8 bytes. */
  public static void setLong(byte[] bytes, int index, long value) {
    LONG.set(bytes, index, value);
  }

  /** Reads 4 bytes. */
  public static int getInt(byte[] bytes, int index) {
    return (int) INT.get(bytes, index);
  }

  /** Writes 4 bytes. */
  public static void setInt(byte[] bytes, int index, int value) {
    INT.set(bytes, index, value);
  }
}
