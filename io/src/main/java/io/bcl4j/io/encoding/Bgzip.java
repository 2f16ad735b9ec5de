package io.bcl4j.io.encoding;

import java.io.InputStream;
import java.util.Arrays;

/**
 * Finds the members of a bgzip file, which have at most 64 KB and all start alike. Other bytes may
 * look like such a start. Then the part of the file before them ends inside a member, which its
 * reader notices.
 */
public final class Bgzip {
  /** The most bytes of a member. */
  public static final int LARGEST_MEMBER = 1 << 16;

  private static final byte[] MAGIC = {0x1F, (byte) 0x8B, 8, 4};
  private static final byte[] SIZE_FIELD = {6, 0, 'B', 'C', 2, 0};
  private static final int SIZE_FIELD_AT = 10;

  /** How many bytes tell the start of a member. */
  public static final int MARK_BYTES = SIZE_FIELD_AT + 6;

  private Bgzip() {}

  /** Returns the index of the first member that starts in these bytes, or -1. */
  public static int firstMember(byte[] bytes) {
    for (int at = 0; at + MARK_BYTES <= bytes.length; at++) {
      if (Arrays.equals(bytes, at, at + MAGIC.length, MAGIC, 0, MAGIC.length)
          && Arrays.equals(
              bytes, at + SIZE_FIELD_AT, at + MARK_BYTES, SIZE_FIELD, 0, SIZE_FIELD.length)) {
        return at;
      }
    }
    return -1;
  }

  /** Unpacks whole members. Those at the end of the file must finish with the end mark. */
  public static InputStream unpack(InputStream members, boolean endOfFile) {
    return new GzipStream(members, endOfFile);
  }
}
