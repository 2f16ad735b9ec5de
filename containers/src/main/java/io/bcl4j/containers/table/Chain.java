package io.bcl4j.containers.table;

/** The chain that a request, a scan or a split is working on through {@link Chains}. */
class Chain {
  /** The place of the home bucket. */
  long home;

  /** The home bucket's control word as it was when unlocked, with any change to its link. */
  long control;

  /** Whether the chain's lock is taken. A reader takes it only after many retries. */
  boolean locks;
}
