package io.bcl4j.numeric.product;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.numeric.tiles.Area;
import io.bcl4j.numeric.tiles.Background;
import java.lang.foreign.Arena;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a multiplication, with no collective between its start and its end.
 *
 * <p>Each rank has a counter of the units of its {@link Plan.Share} that have been claimed. Whoever
 * does a unit has got its number by a fetch-add there, so none is done twice. A rank first claims
 * from its own counter until that is past the end. With stealing it then does so for the others,
 * those with related tiles first. While it works on a step, it fetches the blocks for the next.
 *
 * <pre>
 * | counter | 64 locks for this rank's tiles of C |
 * </pre>
 */
final class Schedule {
  private static final int LOCKS = 64;

  private final Team team;
  private final GlobalMemory memory;
  private final Product product;
  private final Plan plan;
  private final long[] words;
  private final Deque<Integer> homes = new ArrayDeque<>();
  private final Deque<Step> steps = new ArrayDeque<>();
  private Plan.@Nullable Share share;

  private Schedule(Product product, Stationary stationary, boolean stealing, long[] words) {
    this.team = product.a.team();
    this.memory = team.memory();
    this.product = product;
    this.plan = new Plan(product, stationary);
    this.words = words;
    IntStream.range(0, stealing ? team.size() : 1)
        .mapToObj(distance -> (team.rank() + distance) % team.size())
        .sorted(Comparator.comparing(home -> !plan.areRelated(team.rank(), home)))
        .forEach(homes::add);
  }

  /**
   * Collective. It starts and ends with a barrier.
   *
   * @param observer is told of each step before this rank does it
   */
  static void run(
      Product product, Stationary stationary, boolean stealing, Consumer<Step> observer) {
    Team team = product.a.team();
    long[] words = Agreement.allocate(team, (1 + LOCKS) * Long.BYTES, "a multiplication");
    try {
      Agreement.together(
          team,
          "multiplying",
          () -> new Schedule(product, stationary, stealing, words).work(stationary, observer));
    } finally {
      team.barrier();
      team.memory().free(words[team.rank()]);
    }
  }

  private void work(Stationary stationary, Consumer<Step> observer) {
    // Closing the executor waits for a fetch, which may still write to the arena's memory.
    try (Arena arena = Arena.ofShared();
        ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      Executor fetcher = product.isMapped() ? Runnable::run : threads;
      Product.Worker worker =
          product.start(arena, stationary == Stationary.C ? null : this::locked);
      Function<Step, CompletableFuture<Runnable>> fetch =
          step -> CompletableFuture.supplyAsync(() -> worker.fetch(step), fetcher);
      Step step = next();
      for (CompletableFuture<Runnable> fetched = step == null ? null : fetch.apply(step);
          step != null && fetched != null; ) {
        Runnable multiply = Background.join(fetched);
        observer.accept(step);
        step = next();
        fetched = step == null ? null : fetch.apply(step);
        multiply.run();
      }
    }
  }

  private @Nullable Step next() {
    memory.pause(0); // Steps in place would not notice that the job has failed.
    while (steps.isEmpty() && !homes.isEmpty()) {
      long unit = memory.getAndAdd(words[homes.getFirst()], 1);
      share = share == null ? plan.shareOf(homes.getFirst()) : share;
      if (unit < share.units()) {
        steps.addAll(share.steps(unit, product));
      } else {
        homes.removeFirst();
        share = null;
      }
    }
    return steps.poll();
  }

  /** Runs an update of a block of C, which flushes its writes, under the lock of its tile. */
  private void locked(Area block, Runnable update) {
    int tile = product.c.tileAt(block.row(), block.column());
    long lock = words[product.c.owner(tile)] + (1L + tile / team.size() % LOCKS) * Long.BYTES;
    for (long attempt = 0; !memory.compareAndSet(lock, 0, 1); attempt++) {
      memory.pause(attempt);
    }
    try {
      update.run();
    } finally {
      memory.store(lock, 0);
    }
  }
}
