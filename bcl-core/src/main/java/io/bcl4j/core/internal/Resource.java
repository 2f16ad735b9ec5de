package io.bcl4j.core.internal;

/** Something that the members of a team made together, and that the team closes with itself. */
public interface Resource {
  /** Collective. Closes it as its user would. Closing again does nothing. */
  void close();

  /**
   * Collective. Ends work in the background, before the team closes any of its resources. Returns
   * whether there has been any since the last call.
   */
  default boolean settle() {
    return false;
  }

  /** Ends its use on this rank, with no word to the others: the job has failed. */
  void abandon();

  /** Returns the resource whose methods run these. */
  static Resource of(Runnable close, Runnable abandon) {
    return new Resource() {
      @Override
      public void close() {
        close.run();
      }

      @Override
      public void abandon() {
        abandon.run();
      }
    };
  }
}
