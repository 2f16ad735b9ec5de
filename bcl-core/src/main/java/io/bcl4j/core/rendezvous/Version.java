package io.bcl4j.core.rendezvous;

/** The library's version, which all ranks of a job must share. */
public final class Version {
  /** The version in the POM. A constant, because reading a resource would slow every start. */
  public static final String CURRENT = "0.1.0";

  private Version() {}
}
