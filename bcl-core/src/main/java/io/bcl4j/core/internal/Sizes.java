package io.bcl4j.core.internal;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Amounts of memory as people write and read them. */
public final class Sizes {
  private static final long MB = 1L << 20;
  private static final long SMALLEST_SEGMENT = 4 * MB;

  private Sizes() {}

  /** Returns an amount such as "512 MB". */
  public static String format(long bytes) {
    if (bytes < 10 << 10) {
      return bytes + " bytes";
    } else if (bytes < 10 * MB) {
      return (bytes >> 10) + " KB";
    }
    return bytes < 10_240 * MB ? (bytes >> 20) + " MB" : (bytes >> 30) + " GB";
  }

  /** Parses a size such as {@code 512m} or {@code 2GB}, and rounds it up to whole megabytes. */
  static long parseSegmentSize(String text) {
    Matcher size =
        Pattern.compile("(\\d+(?:\\.\\d+)?) ?(?:([kmgt])i?)?b?")
            .matcher(text.strip().toLowerCase(Locale.ROOT));
    if (size.matches()) {
      int power = size.group(2) == null ? 0 : "kmgt".indexOf(size.group(2)) + 1;
      double bytes = Math.scalb(Double.parseDouble(size.group(1)), 10 * power);
      if (bytes >= SMALLEST_SEGMENT && bytes <= Addresses.LARGEST_SEGMENT) {
        return Math.ceilDiv((long) bytes, MB) * MB;
      }
    }
    throw new IllegalArgumentException(
        "BCL_SEGMENT_SIZE is '" + text + "', but must be a size from 4m to 512g, such as 2g");
  }
}
