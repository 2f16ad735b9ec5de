package io.bcl4j.launcher.rank;

import io.bcl4j.core.Bcl;

/** The smallest job. The build runs it once, to learn which classes to archive for quick starts. */
final class Rehearsal {
  private Rehearsal() {}

  static void main() {
    try (Bcl bcl = Bcl.init()) {
      bcl.barrier();
    }
  }
}
