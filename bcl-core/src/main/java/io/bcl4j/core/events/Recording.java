package io.bcl4j.core.events;

/**
 * Keeps {@link Events} from being loaded in a JVM that has no Flight Recorder, or does not use it.
 */
public final class Recording {
  private static final boolean INSTALLED =
      ModuleLayer.boot()
          .findModule("jdk.jfr")
          .filter(Recording.class.getModule()::canRead)
          .isPresent();

  private Recording() {}

  /** Returns whether a recording has ever been started. */
  public static boolean isPossible() {
    return INSTALLED && jdk.jfr.FlightRecorder.isInitialized();
  }
}
