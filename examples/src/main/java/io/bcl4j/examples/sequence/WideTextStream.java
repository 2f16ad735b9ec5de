package io.bcl4j.examples.sequence;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;

/**
 * Narrows UTF-16 or UTF-32 to a byte for each code unit. Only ASCII has a meaning in a sequence
 * file, so every other unit becomes 0xFF, which a title may hold and a sequence may not.
 */
final class WideTextStream extends BlockStream {
  private static final int BYTE_ORDER_MARK = 0xFEFF;

  private final InputStream wide;
  private final int unitBytes;
  private final boolean bigEndian;
  private final byte[] block = new byte[1 << 16];
  private long offset;

  WideTextStream(InputStream wide, int unitBytes, ByteOrder order) {
    super(wide);
    this.wide = wide;
    this.unitBytes = unitBytes;
    this.bigEndian = order.equals(ByteOrder.BIG_ENDIAN);
  }

  @Override
  int readSome(byte[] into, int from, int length) throws IOException {
    int count = wide.readNBytes(block, 0, Math.min(length, block.length / unitBytes) * unitBytes);
    offset += count;
    if (count % unitBytes != 0) {
      throw DamageException.atByte(
          offset, "the file ends inside a UTF-" + unitBytes * 8 + " character. Is it cut short?");
    }
    int units = count / unitBytes;
    for (int i = 0; i < units; i++) {
      into[from + i] = narrow(unitAt(i * unitBytes));
    }
    return units == 0 ? -1 : units;
  }

  private int unitAt(int at) {
    int unit = 0;
    for (int i = 0; i < unitBytes; i++) {
      unit = (unit << 8) | Byte.toUnsignedInt(block[at + (bigEndian ? i : unitBytes - 1 - i)]);
    }
    return unit;
  }

  private static byte narrow(int unit) {
    if (unit == BYTE_ORDER_MARK) {
      return ' ';
    }
    return (byte) (unit >>> 7 == 0 ? unit : 0xFF);
  }
}
