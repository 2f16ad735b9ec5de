package io.bcl4j.core.rendezvous;

import io.bcl4j.core.internal.Membership;
import io.bcl4j.core.internal.Settings;
import java.util.Optional;

/** How a process finds the other ranks of its job. */
public final class Rendezvous {
  private Rendezvous() {}

  /** Collective. Joins the job that the environment describes; empty if it describes none. */
  public static Optional<Membership> join() {
    if (Settings.get("BCL_RANK").isPresent()) {
      throw new UnsupportedOperationException("jobs of several processes are not built yet");
    }
    return Optional.empty();
  }
}
