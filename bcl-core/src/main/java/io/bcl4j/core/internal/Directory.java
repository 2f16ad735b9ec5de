package io.bcl4j.core.internal;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;

/**
 * This rank's objects for the teams and containers that it shares with others, by their numbers.
 */
public final class Directory {
  private final Membership job;
  private final Map<Long, Function<String, ?>> known = new ConcurrentHashMap<>();

  /**
   * The greatest id that has been removed. Ids only grow, so an unknown id up to this one has been
   * closed, and is not still being created.
   */
  private final AtomicLong newestRemoved = new AtomicLong(-1);

  Directory(Membership job) {
    this.job = job;
  }

  /** Takes what gives the object for a promise's name, or for the empty string. */
  public void add(long id, Function<String, ?> views) {
    known.put(id, views);
  }

  /** Forgets one that all members have closed. */
  public void remove(long id) {
    if (known.remove(id) != null) {
      newestRemoved.accumulateAndGet(id, Math::max);
    }
  }

  /** Waits for one that this rank is still making. */
  public Function<String, ?> find(long id) {
    for (long attempt = 0; ; attempt++) {
      boolean gone = id <= newestRemoved.get();
      Function<String, ?> views = known.get(id);
      if (views != null) {
        return views;
      } else if (gone) {
        throw new IllegalStateException(
            "a container or a team that the call has captured is closed");
      }
      job.pause(attempt);
    }
  }
}
