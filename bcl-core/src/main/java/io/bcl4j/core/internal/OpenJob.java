package io.bcl4j.core.internal;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.rendezvous.Rendezvous;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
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
    Optional<Membership> joined = Rendezvous.join();
    Membership job =
        joined.isPresent()
            ? joined.get()
            : ThreadMembership.alone(Settings.get("BCL_BACKEND").orElse(Backends.DEFAULT));
    World world = World.open(job, () -> Backends.find(job.backendName()));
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

  static void forget(World world) {
    OPEN.compareAndSet(world, null);
  }
}
