package io.bcl4j.launcher.output;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Where a job's output goes, and whether it has input.
 *
 * @param err the very same sink as {@code out} if both lead to one terminal, pipe or file
 * @param hasInput whether rank 0 reads this process's standard input
 */
public record Console(LineSink out, LineSink err, boolean hasInput) {
  /** The width of the terminal on standard error. {@code bin/bcl} sets it, and ranks inherit it. */
  public static final String TERMINAL = "BCL_TERMINAL";

  private static final int FILE_TYPE = 0170000;
  private static final int PIPE = 0010000;
  private static final int SOCKET = 0140000;

  /** Returns this process's standard streams. */
  public static Console standard() {
    LineSink err = new LineSink(new Descriptor(FileDescriptor.err, 2), terminalColumns());
    return new Console(
        areOneFile() ? err : new LineSink(new Descriptor(FileDescriptor.out, 1), 0), err, true);
  }

  /** Returns whether both streams lead to one place, so that a rank should write them as one. */
  public boolean isMerged() {
    return out.equals(err);
  }

  private static int terminalColumns() {
    String columns = System.getenv(TERMINAL);
    try {
      return columns == null ? 0 : Math.max(0, Integer.parseInt(columns));
    } catch (NumberFormatException e) {
      return 0;
    }
  }

  private static boolean areOneFile() {
    try {
      return Files.isSameFile(Path.of("/dev/fd/1"), Path.of("/dev/fd/2"));
    } catch (IOException e) {
      return false;
    }
  }

  /** The reader of a pipe has had enough, as {@code head} does. That is nothing to report. */
  public static final class ClosedPipeException extends IOException {
    private static final long serialVersionUID = 1;

    private ClosedPipeException(IOException cause) {
      super(cause);
    }
  }

  /** Tells a closed pipe from a full disk by the kind of file, as messages vary with the locale. */
  private static final class Descriptor extends OutputStream {
    private final FileOutputStream out;
    private final int number;

    Descriptor(FileDescriptor descriptor, int number) {
      this.out = new FileOutputStream(descriptor);
      this.number = number;
    }

    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
      try {
        out.write(bytes, from, length);
      } catch (IOException e) {
        int type = (int) Files.getAttribute(Path.of("/dev/fd/" + number), "unix:mode") & FILE_TYPE;
        throw type == PIPE || type == SOCKET ? new ClosedPipeException(e) : e;
      }
    }
  }
}
