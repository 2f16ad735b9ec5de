package io.bcl4j.core.kit;

import io.bcl4j.core.internal.Events;
import io.bcl4j.core.internal.Recording;
import java.nio.file.Path;

/**
 * A piece of a container's work, which Flight Recorder shows with its duration and stack. It costs
 * next to nothing unless a recording has been started.
 */
public interface Span extends AutoCloseable {
  /** Begins an event {@code io.bcl4j.Growth}, for what a refusal would call the container. */
  static Span growth(String container) {
    return Recording.isPossible() ? Events.growth(container) : () -> {};
  }

  /** Begins an event {@code io.bcl4j.Checkpoint}, for a call such as "save". */
  static Span checkpoint(String call, Path file) {
    return Recording.isPossible() ? Events.checkpoint(call, file) : () -> {};
  }

  /** Ends it. */
  @Override
  void close();
}
