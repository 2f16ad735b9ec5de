package io.bcl4j.faults;

import io.bcl4j.faults.Plan.Backend;
import io.bcl4j.faults.Plan.Fault;
import io.bcl4j.faults.Plan.Stage;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** The parts of the campaign. A seed and a run's number fix its plan, though not its timing. */
enum Series {
  SHM(760),
  UCX_TCP(200),
  MPJ(120),
  UCX_SHM(120),
  MPI(120),
  STARTS(60),
  THROWS(24),
  PAUSES(8),
  CUTS(8);

  final int runs;

  Series(int runs) {
    this.runs = runs;
  }

  Plan plan(long seed, int run) {
    RandomGenerator random = new SplittableRandom(Objects.hash(seed, name(), run));
    List<Backend> backends = List.of(Backend.values());
    Backend inTurn = backends.get(Math.floorMod(run, backends.size()));
    return switch (this) {
      case STARTS -> earlyDeath(inTurn, random);
      case THROWS -> exception(inTurn, random);
      case PAUSES -> pause(inTurn, random);
      case CUTS -> cut(run % 2 == 0 ? Backend.UCX_TCP : Backend.MPJ, random);
      default -> death(Backend.valueOf(name()), random);
    };
  }

  private static Plan death(Backend backend, RandomGenerator random) {
    boolean launched = random.nextInt(4) == 0;
    Fault fault = random.nextInt(4) > 0 ? Fault.KILL : oneOf(random, Fault.THROW, Fault.EXIT);
    int victim = random.nextInt(launched && fault == Fault.KILL ? Plan.LAUNCHER : 0, Plan.RANKS);
    Stage stage = Stage.WORK;
    if (fault != Fault.THROW && random.nextInt(3) == 0) {
      stage = fault == Fault.KILL && random.nextInt(4) == 0 ? Stage.BOOT : Stage.INIT;
    }
    return new Plan(backend, launched, fault, victim, stage, delay(backend, stage, random));
  }

  private static Plan earlyDeath(Backend backend, RandomGenerator random) {
    boolean launched = random.nextBoolean();
    int victim = random.nextInt(launched ? Plan.LAUNCHER : 0, Plan.RANKS);
    int delay = delay(backend, Stage.INIT, random);
    return new Plan(backend, launched, Fault.KILL, victim, Stage.INIT, delay);
  }

  private static Plan exception(Backend backend, RandomGenerator random) {
    int victim = random.nextInt(Plan.RANKS);
    int delay = delay(backend, Stage.WORK, random);
    return new Plan(backend, false, Fault.THROW, victim, Stage.WORK, delay);
  }

  private static Plan pause(Backend backend, RandomGenerator random) {
    boolean launched = random.nextBoolean();
    int victim = random.nextInt(launched ? Plan.LAUNCHER : 0, Plan.RANKS);
    Stage stage = oneOf(random, Stage.INIT, Stage.WORK);
    return new Plan(backend, launched, Fault.PAUSE, victim, stage, delay(backend, stage, random));
  }

  private static Plan cut(Backend backend, RandomGenerator random) {
    int victim = random.nextInt(Plan.RANKS);
    int delay = delay(backend, Stage.WORK, random);
    return new Plan(backend, false, Fault.CUT, victim, Stage.WORK, delay);
  }

  /** Up to the length of a start, or of some rounds of the workload, on a slow machine. */
  private static int delay(Backend backend, Stage stage, RandomGenerator random) {
    int longest =
        switch (stage) {
          case BOOT -> 300;
          case INIT -> 400;
          case WORK -> 800;
        };
    return random.nextInt(backend == Backend.SHM ? longest : 2 * longest);
  }

  @SafeVarargs
  private static <T> T oneOf(RandomGenerator random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  @Override
  public String toString() {
    return Plan.label(this);
  }
}
