package io.bcl4j.core.rendezvous;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.internal.Backends;
import io.bcl4j.core.internal.Membership;
import io.bcl4j.core.internal.World;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * A job inside another engine, whose ranks meet through that engine's all-gather. Each rank has a
 * link of its own for this one job, so nothing is shared or left in the JVM.
 *
 * <pre>
 *   first round:   the rank, the size, and its host's id, so that a one-host job stays on loopback
 *   second round:  from rank 0, the hub's secret and addresses, or why it cannot listen
 * </pre>
 *
 * Every rank goes through both rounds whatever it finds, so that none is left inside the engine.
 */
public final class EmbeddedJob {
  private static final String WELCOME = "welcome\n";
  private static final String REFUSAL = "refusal\n";

  private final JobEnvironment environment;
  private final Placement place;
  private final Function<String, List<String>> allGather;

  private EmbeddedJob(int rank, int size, Function<String, List<String>> allGather) {
    this.environment = JobEnvironment.embedded(rank, size);
    this.place = environment.place();
    this.allGather = allGather;
  }

  /** See {@link Bcl#join}. */
  public static Bcl join(int rank, int size, Function<String, List<String>> allGather) {
    Objects.requireNonNull(allGather, "allGather");
    if (size < 1 || size > Placement.MAX_RANKS || rank < 0 || rank >= size) {
      throw new IllegalArgumentException(
          "there is no rank %d in a job of %d. Ranks count from 0, and a job has up to %d"
              .formatted(rank, size, Placement.MAX_RANKS));
    }
    return OpenJob.keepingInterrupt(
        () -> {
          Membership job = new EmbeddedJob(rank, size, allGather).meet().join();
          return World.open(job, () -> Backends.find(job.backendName()), () -> {});
        });
  }

  private Link meet() {
    String here = " " + place.size() + " " + environment.host().id();
    List<String> hellos = allGather.apply(place.rank() + here);
    if (place.rank() == 0) {
      return host(hellos, hellos.stream().allMatch(hello -> hello.endsWith(here)));
    }
    for (String answer : allGather.apply("")) {
      if (answer.startsWith(WELCOME)) {
        HubAddress hub =
            HubAddress.fromText("rank 0's welcome", answer.substring(WELCOME.length()));
        return Link.open(environment, new Dialer(environment), Optional.of(hub));
      } else if (answer.startsWith(REFUSAL)) {
        throw new JobFailedException(0, answer.substring(REFUSAL.length()));
      }
    }
    throw new JobFailedException(0, "no rank has called Bcl.join as rank 0");
  }

  private Link host(List<String> hellos, boolean singleHost) {
    Dialer dialer;
    OwnHub hub;
    StringBuilder welcome = new StringBuilder(WELCOME);
    try {
      checkComplete(hellos);
      dialer = new Dialer(environment);
      hub =
          OwnHub.announced(
              environment,
              singleHost,
              new HubListener() {},
              address -> welcome.append(address.toText()));
    } catch (RuntimeException e) {
      var _ = allGather.apply(REFUSAL + e.getMessage());
      throw e;
    }
    try {
      var _ = allGather.apply(welcome.toString());
    } catch (Throwable e) { // Scala throws checked exceptions without declaring them.
      hub.server().close();
      throw e;
    }
    return Link.open(environment, dialer, hub);
  }

  private void checkComplete(List<String> hellos) {
    Set<String> places = new HashSet<>();
    hellos.forEach(hello -> places.add(hello.replaceFirst("(?s)^(\\d+ \\d+) .*", "$1")));
    for (int rank = 0; rank < place.size(); rank++) {
      if (!places.contains(rank + " " + place.size()) || hellos.size() > place.size()) {
        throw new JobFailedException(
            rank,
            "the all-gather of Bcl.join did not give one text from each rank of %d. Each needs its own number and the same size, and the all-gather must work twice in a row."
                .formatted(place.size()));
      }
    }
  }
}
