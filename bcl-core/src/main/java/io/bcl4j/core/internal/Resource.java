package io.bcl4j.core.internal;

/** Something that the members of a team made together, and that the team closes with itself. */
public interface Resource {
  /** Collective. Closes it as its user would. Closing again does nothing. */
  void close();

  /** Ends its use on this rank, with no word to the others: the job has failed. */
  void abandon();
}
