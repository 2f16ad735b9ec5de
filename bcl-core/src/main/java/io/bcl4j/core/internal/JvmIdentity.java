package io.bcl4j.core.internal;

import java.util.concurrent.ThreadLocalRandom;

/** Tells the JVMs of a job apart. */
public final class JvmIdentity {
  /**
   * A random number in the high half, and the process id in the low half. The random number alone
   * is not enough: it is seeded from the clock, and ranks that start together can read the same
   * time.
   */
  public static final long NUMBER =
      ThreadLocalRandom.current().nextLong() << Integer.SIZE | ProcessHandle.current().pid();

  private JvmIdentity() {}
}
