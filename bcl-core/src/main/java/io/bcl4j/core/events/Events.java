package io.bcl4j.core.events;

import java.nio.file.Path;
import java.util.regex.Pattern;
import jdk.jfr.Category;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import org.jspecify.annotations.Nullable;

/** The events for Flight Recorder. Use it only if {@link Recording#isPossible}. */
@SuppressWarnings({"UnusedVariable", "FieldCanBeLocal"}) // The recorder reads the events' fields.
public final class Events {
  private static final long SLICE_NANOS = 100_000_000;

  /** These wait whenever they are idle. */
  private static final Pattern SERVICE_THREAD = Pattern.compile("bcl-(?!rank)");

  private static final ThreadLocal<@Nullable Wait> WAIT = new ThreadLocal<>();

  @Name("io.bcl4j.Wait")
  @Label("Long Wait")
  @Description("A tenth of a second of a wait for other ranks")
  @Category("bcl4j")
  private static final class Wait extends Event {
    @Label("Rank")
    private final int rank;

    private final transient long start = System.nanoTime();

    Wait(int rank) {
      this.rank = rank;
    }
  }

  @Name("io.bcl4j.Growth")
  @Label("Growth")
  @Category("bcl4j")
  private static final class Growth extends Event {
    @Label("Container")
    private final String container;

    Growth(String container) {
      this.container = container;
    }
  }

  @Name("io.bcl4j.Checkpoint")
  @Label("Checkpoint")
  @Category("bcl4j")
  private static final class Checkpoint extends Event {
    @Label("Call")
    private final String call;

    @Label("File")
    private final String file;

    Checkpoint(String call, String file) {
      this.call = call;
      this.file = file;
    }
  }

  private Events() {}

  public static Runnable growth(String container) {
    return begin(new Growth(container));
  }

  public static Runnable checkpoint(String call, Path file) {
    return begin(new Checkpoint(call, file.toString()));
  }

  private static Runnable begin(Event event) {
    event.begin();
    return event::commit;
  }

  /**
   * Comes before each sleep of a wait. Nothing says when a wait ends, so it is recorded in slices,
   * which also shows one that never does.
   */
  public static void beforePark(int rank, boolean first) {
    if (SERVICE_THREAD.matcher(Thread.currentThread().getName()).lookingAt()) {
      return;
    }
    Wait open = first ? null : WAIT.get();
    if (open != null) {
      if (System.nanoTime() - open.start < SLICE_NANOS) {
        return;
      }
      open.commit();
    }
    Wait next = new Wait(rank);
    next.begin();
    WAIT.set(next);
  }
}
