package io.bcl4j.launcher.output;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a rank has written since its last line end. A very long line waits in a temporary file:
 * passing it on as it comes would block the other ranks, which its writer may be waiting for.
 */
final class PartialLine {
  private static final int MOST_IN_MEMORY = 4 << 20;
  private static final byte RETURN = '\r';

  private byte[] bytes = new byte[256];
  private int length;

  /** How many of the bytes are on the terminal already. */
  private int shown;

  /** What came before {@code bytes}. */
  private @Nullable FileChannel overflow;

  boolean isEmpty() {
    return length == 0 && overflow == null;
  }

  void append(byte[] chunk, int from, int to) throws IOException {
    if (length + to - from > MOST_IN_MEMORY) {
      if (overflow == null) {
        overflow =
            FileChannel.open(Files.createTempFile("bcl-line", null), READ, WRITE, DELETE_ON_CLOSE);
      }
      Channels.newOutputStream(overflow).write(bytes, shown, length - shown);
      length = 0;
      shown = 0;
    }
    if (length + to - from > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.min(2 * (length + to - from), MOST_IN_MEMORY));
    }
    System.arraycopy(chunk, from, bytes, length, to - from);
    length += to - from;
  }

  /** Writes what has not been shown, and starts a new line. */
  void drainTo(OutputStream out) throws IOException {
    if (overflow != null) {
      try (FileChannel file = overflow) {
        overflow = null;
        Channels.newInputStream(file.position(0)).transferTo(out);
      }
    }
    if (length > shown) {
      out.write(bytes, shown, length - shown);
    }
    length = 0;
    shown = 0;
  }

  /** Returns whether this is a progress bar or a prompt: text that can be erased again. */
  boolean fitsOneRow(int columns) {
    return overflow == null && (length <= columns || lastReturnBefore(length) >= 0);
  }

  /** Writes what has not been shown, and forgets what a carriage return has drawn over. */
  void show(OutputStream terminal) throws IOException {
    terminal.write(bytes, shown, length - shown);
    int latest = Math.max(0, lastReturnBefore(length - 1));
    System.arraycopy(bytes, latest, bytes, 0, length - latest);
    length -= latest;
    shown = length;
  }

  /** Returns whether a progress bar has cleared itself away, leaving the cursor at the margin. */
  boolean isWipedOut() {
    int latest = lastReturnBefore(length);
    if (latest < 0) {
      return false;
    }
    String rest = new String(bytes, latest + 1, length - latest - 1, US_ASCII);
    return rest.matches("(\033\\[[0-9]*K)*");
  }

  void markErased() {
    shown = 0;
  }

  private int lastReturnBefore(int end) {
    int at = end - 1;
    while (at >= 0 && bytes[at] != RETURN) {
      at--;
    }
    return at;
  }
}
