package io.bcl4j.core.kit;

/**
 * What a remote call may capture, and gets on its target as that rank's own object for the same
 * thing.
 */
public interface Capturable {
  /**
   * Returns the name by which all members know it. It costs no round trip.
   *
   * @throws IllegalStateException if it is closed
   */
  Handle handle();
}
