package io.bcl4j.core.rendezvous;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.internal.Backends;
import io.bcl4j.core.internal.Membership;
import io.bcl4j.core.internal.Settings;
import io.bcl4j.core.internal.ThreadMembership;
import io.bcl4j.core.internal.World;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The job that this process is a rank of. */
public final class OpenJob {
  private static final AtomicReference<@Nullable World> OPEN = new AtomicReference<>();

  private OpenJob() {}

  /** Joins the job that the environment describes, or else starts a job of one rank. */
  public static synchronized Bcl join() {
    if (OPEN.get() != null) {
      throw new IllegalStateException(
          "this process has called Bcl.init() already: pass that Bcl around, or close it first");
    }
    return keepingInterrupt(() -> start(Rendezvous.join()));
  }

  /** Holds an interrupt back during a start, since it would close the channels that are opened. */
  static Bcl keepingInterrupt(Supplier<Bcl> start) {
    boolean interrupted = Thread.interrupted();
    try {
      return start.get();
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static World start(Optional<Membership> joined) {
    Membership job =
        joined.isPresent()
            ? joined.get()
            : ThreadMembership.alone(Settings.get("BCL_BACKEND").orElse(Backends.DEFAULT));

    Runnable forget = joined.isPresent() ? () -> OPEN.set(null) : () -> {};
    World world = World.open(job, () -> Backends.find(job.backendName()), forget);
    if (joined.isPresent()) {
      OPEN.set(world);
    }
    return world;
  }

  /** Closes the job, if the program has left it open. */
  public static void closeIfOpen() {
    World world = OPEN.get();
    if (world != null) {
      world.close();
    }
  }
}
