package io.bcl4j.launcher.output;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;

/** A thread that passes one stream of one rank on to a sink, as many whole lines as have come. */
public final class Pump {
  private static final int CHUNK_BYTES = 64 * 1024;

  /** How long to wait for more from a process that a rank has left behind with its stream. */
  private static final int LEFTOVER_STEPS = 20;

  private static final int STEP_MILLIS = 100;

  private final InputStream in;
  private final LineSink sink;
  private final Consumer<IOException> onFailure;
  private final PartialLine line = new PartialLine();
  private final Thread thread = new Thread(this::run, "bcl-output");

  /** Held while writing, which takes as long as the reader of the sink likes. */
  private final ReentrantLock writing = new ReentrantLock();

  private volatile long chunks;
  private boolean finished;

  private Pump(InputStream in, LineSink sink, Consumer<IOException> onFailure) {
    this.in = in;
    this.sink = sink;
    this.onFailure = onFailure;
  }

  /** Starts a pump. If it cannot write, it calls {@code onFailure} and drops the rest. */
  public static Pump start(InputStream in, LineSink sink, Consumer<IOException> onFailure) {
    Pump pump = new Pump(in, sink, onFailure);
    pump.thread.setDaemon(true);
    pump.thread.start();
    return pump;
  }

  private void run() {
    byte[] chunk = new byte[CHUNK_BYTES];
    try {
      for (int count = in.read(chunk); count >= 0; count = in.read(chunk)) {
        pass(chunk, count);
      }
      finish();
    } catch (IOException e) {
      onFailure.accept(e);
      dropTheRest();
    }
  }

  /** A rank that is told to end may print before it saves, and must not block on a full pipe. */
  private void dropTheRest() {
    try {
      in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException _) {
      // The stream has ended.
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // One thread counts.
  private void pass(byte[] chunk, int count) throws IOException {
    int lines = count;
    while (lines > 0 && chunk[lines - 1] != '\n') {
      lines--;
    }
    writing.lock();
    try {
      if (lines > 0 && !finished) {
        sink.writeLines(line, chunk, lines);
      }
      if (lines < count && !finished) {
        sink.extend(line, chunk, lines, count);
      }
      chunks++;
    } finally {
      writing.unlock();
    }
  }

  private void finish() throws IOException {
    writing.lock();
    try {
      finished = true;
      sink.writeLast(line);
    } finally {
      writing.unlock();
    }
  }

  /** After the ranks have ended, waits until all that they wrote has been passed on. */
  public static void drain(List<Pump> pumps) throws InterruptedException {
    int idleSteps = 0;
    for (Pump pump : pumps) {
      while (pump.thread.isAlive() && idleSteps < LEFTOVER_STEPS) {
        long before = chunks(pumps);
        pump.thread.join(STEP_MILLIS);
        boolean busy =
            !pump.thread.isAlive()
                || chunks(pumps) != before
                || pumps.stream().anyMatch(p -> p.writing.isLocked());
        idleSteps = busy ? 0 : idleSteps + 1;
      }
    }
    for (Pump pump : pumps) {
      try {
        pump.finish();
      } catch (IOException e) {
        pump.onFailure.accept(e);
      }
    }
  }

  private static long chunks(List<Pump> pumps) {
    long sum = 0;
    for (Pump pump : pumps) {
      sum += pump.chunks;
    }
    return sum;
  }
}
