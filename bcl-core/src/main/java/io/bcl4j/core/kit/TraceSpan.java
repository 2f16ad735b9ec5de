package io.bcl4j.core.kit;

import io.bcl4j.core.events.Events;
import io.bcl4j.core.events.Recording;
import java.nio.file.Path;

/**
 * A piece of a container's work, which Flight Recorder shows with its duration and stack. It costs
 * next to nothing unless a recording has been started.
 */
public interface TraceSpan extends AutoCloseable {
  /** Begins an event {@code io.bcl4j.Growth}, for what a refusal would call the container. */
  static TraceSpan growth(String container) {
    return Recording.isPossible() ? Events.growth(container)::run : () -> {};
  }

  /** Begins an event {@code io.bcl4j.Checkpoint}, for a call such as "save". */
  static TraceSpan checkpoint(String call, Path file) {
    return Recording.isPossible() ? Events.checkpoint(call, file)::run : () -> {};
  }

  /** Ends it. */
  @Override
  void close();
}
