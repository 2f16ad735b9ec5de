package io.bcl4j.io;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * A progress bar for the bytes that all ranks have read. They add to one shared counter, and a
 * thread of rank 0 draws it. Away from a terminal there is no counter and no text.
 */
final class Progress implements AutoCloseable {
  private static final long REPORT_BYTES = 1 << 20;
  private static final Duration REDRAW = Duration.ofMillis(100);
  private static final int MAX_BAR_WIDTH = 40;

  private final GlobalMemory memory;
  private final OptionalLong counter;
  private final CountDownLatch closed = new CountDownLatch(1);
  private CompletableFuture<?> drawn = CompletableFuture.completedFuture(null);
  private long unreported;

  private Progress(GlobalMemory memory, OptionalLong counter) {
    this.memory = memory;
    this.counter = counter;
  }

  /**
   * Collective. Shows a bar on standard error, if it has a label and the launcher says that it is a
   * terminal.
   */
  static Progress start(Team team, String label, OptionalLong totalBytes) {
    String columns = Objects.requireNonNullElse(System.getenv("BCL_TERMINAL"), "");
    int width = !label.isEmpty() && columns.matches("\\d{1,4}") ? Integer.parseInt(columns) : 0;
    return start(team, label, totalBytes, width, System.err);
  }

  static Progress start(Team team, String label, OptionalLong total, int width, PrintStream to) {
    if (team.broadcast(0, width) == 0) {
      return new Progress(team.memory(), OptionalLong.empty());
    }
    long counter = team.allAllocate(Codecs.LONG, 1).getFirst().address();
    Progress progress = new Progress(team.memory(), OptionalLong.of(counter));
    if (team.rank() == 0) {
      progress.drawn =
          CompletableFuture.runAsync(
              () -> progress.draw(label, total, width - 1, to),
              task -> Thread.ofPlatform().daemon().name("progress").start(task));
    }
    return progress;
  }

  /** Adds bytes that this rank has read. */
  synchronized void advance(long bytes) {
    unreported += bytes;
    if (counter.isPresent() && closed.getCount() > 0 && unreported >= REPORT_BYTES) {
      memory.getAndAdd(counter.getAsLong(), unreported);
      unreported = 0;
    }
  }

  /** Wipes the bar. The counter's few bytes stay until the job ends, so this waits for no rank. */
  @Override
  public synchronized void close() {
    closed.countDown();
    drawn.join();
  }

  private void draw(String label, OptionalLong total, int width, PrintStream to) {
    long start = System.nanoTime();
    try {
      do {
        Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
        to.print("\r" + line(label, memory.load(counter.getAsLong()), total, elapsed, width));
        to.flush();
      } while (!closed.await(REDRAW.toMillis(), TimeUnit.MILLISECONDS));
    } catch (InterruptedException | JobFailedException _) {
      // The rank's main thread reports why the job ends.
    } finally {
      to.print("\r" + " ".repeat(width) + "\r");
      to.flush();
    }
  }

  /** Returns exactly {@code width} characters, so that they cover the line before. */
  static String line(String label, long bytes, OptionalLong total, Duration elapsed, int width) {
    String numbers =
        String.format(Locale.ROOT, " %,d MB  %d s", bytes / 1_000_000, elapsed.toSeconds());
    String bar = "";
    if (total.orElse(0) > 0) {
      double share = Math.min(1, (double) bytes / total.getAsLong());
      int cells = Math.clamp(width / 3, 0, MAX_BAR_WIDTH);
      int filled = (int) (share * cells);
      bar =
          " [%s%s] %3d%% "
              .formatted("#".repeat(filled), ".".repeat(cells - filled), (int) (share * 100));
    }
    return (label + bar + numbers + " ".repeat(width)).substring(0, width);
  }
}
