package io.bcl4j.launcher.output;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * A stream that many ranks write whole lines to. On a terminal it also shows one unfinished line, a
 * progress bar or a prompt, and keeps that below the lines of other ranks.
 */
@SuppressWarnings("ReferenceEquality") // A partial line stands for the rank that owns it.
public final class LineSink {
  private static final byte[] ERASE_ROW = "\r\033[K".getBytes(US_ASCII);

  private final OutputStream out;
  private final int columns;
  private @Nullable PartialLine onScreen;

  /** Whether a rank has ended without ending its last line. */
  private boolean lineOpen;

  /**
   * Makes a sink.
   *
   * @param columns the width of the terminal, or 0 if {@code out} is none
   */
  public LineSink(OutputStream out, int columns) {
    this.out = out;
    this.columns = columns;
  }

  /** Writes {@code start} and then the first {@code length} bytes, which end with a line end. */
  synchronized void writeLines(PartialLine start, byte[] chunk, int length) throws IOException {
    PartialLine erased = makeRoomFor(start);
    start.drainTo(out);
    out.write(chunk, 0, length);
    if (erased != null) {
      offer(erased);
    }
  }

  /** Adds bytes to an unfinished line, and shows it if this is a terminal. */
  void extend(PartialLine line, byte[] chunk, int from, int to) throws IOException {
    if (columns == 0) {
      line.append(chunk, from, to);
      return;
    }
    synchronized (this) { // Another rank's thread may be redrawing this line.
      line.append(chunk, from, to);
      offer(line);
    }
  }

  private void offer(PartialLine line) throws IOException {
    if (line.fitsOneRow(columns)) {
      makeRoomFor(line);
      line.show(out);
      onScreen = line;
    }
  }

  /** Writes a rank's last line as it is. A line end follows only if something else does. */
  synchronized void writeLast(PartialLine line) throws IOException {
    if (!line.isEmpty()) {
      makeRoomFor(line);
      boolean blank = columns > 0 && line.isWipedOut();
      line.drainTo(out);
      lineOpen = !blank;
    }
  }

  /** Writes a message of the launcher's own, if anybody is still reading. */
  public void println(String message) {
    Charset encoding = System.err.charset();
    byte[] bytes = (message + "\n").getBytes(encoding);
    try {
      writeLines(new PartialLine(), bytes, bytes.length);
    } catch (IOException e) {
      // The exit code is all that is left to tell it with.
    }
  }

  /** Puts the cursor where {@code line} goes on, and returns the line that it erased for that. */
  private @Nullable PartialLine makeRoomFor(PartialLine line) throws IOException {
    if (lineOpen) {
      out.write('\n');
      lineOpen = false;
    }
    PartialLine erased = onScreen == line ? null : onScreen;
    onScreen = null;
    if (erased != null) {
      out.write(ERASE_ROW);
      erased.markErased();
    }
    return erased;
  }
}
