package io.bcl4j.core.internal;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * A team's open resources, and the closed ones whose memory is yet to be freed.
 *
 * <p>Closing a container waits for nobody, so it cannot hang when an exception leaves its {@code
 * try} block on one rank. Slower ranks may still be using this rank's share, which is therefore
 * freed only after the team's next barrier. That barrier carries a fingerprint of what was closed,
 * and completes only if all members agree on it.
 */
public final class Resources {
  private final IdentityHashMap<Resource, Integer> numbers = new IdentityHashMap<>();
  private final List<Runnable> releases = new ArrayList<>();
  private int made;
  private int fingerprint;

  Resources() {}

  /** Notes a resource that all members have just made, and returns its number in the team. */
  public synchronized int add(Resource resource) {
    numbers.put(resource, ++made);
    return made;
  }

  /** Forgets a resource that has freed its own memory. */
  public synchronized void remove(Resource resource) {
    numbers.remove(resource);
  }

  /** Forgets a resource, and runs {@code release} once all members have closed it. */
  public synchronized void retire(Resource resource, Runnable release) {
    Integer number = numbers.remove(resource);
    if (number != null) {
      int mixed = number * 0x9E3779B1;
      fingerprint += mixed ^ (mixed >>> 15);
      releases.add(release);
    }
  }

  synchronized int fingerprint() {
    return fingerprint;
  }

  /** Returns the releases that a barrier which starts now will make safe. */
  synchronized List<Runnable> takeReleases() {
    List<Runnable> taken = List.copyOf(releases);
    releases.clear();
    return taken;
  }

  /** Returns the open resources, the newest first: it may be built on an older one. */
  synchronized List<Resource> newestFirst() {
    List<Map.Entry<Resource, Integer>> open = new ArrayList<>(numbers.entrySet());
    open.sort(Map.Entry.<Resource, Integer>comparingByValue().reversed());
    return open.stream().map(Map.Entry::getKey).toList();
  }
}
