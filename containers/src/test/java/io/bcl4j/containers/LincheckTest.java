package io.bcl4j.containers;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Tag;

/**
 * Lincheck's stress mode, with the JDK's classes as the specification. Its model checker cannot see
 * memory off the heap. Each call goes through the next of three ranks.
 */
@Tag("long")
public class LincheckTest {
  private static final int RANKS = 3;
  private static final int CAPACITY = 2;
  private static final List<Map<Integer, Integer>> MAPS = new CopyOnWriteArrayList<>();
  private static final List<Queue<Integer>> QUEUES = new CopyOnWriteArrayList<>();

  private static <T> T ofAnyRank(List<T> handles) {
    return handles.get((int) (Thread.currentThread().threadId() % RANKS));
  }

  @Param(name = "small", gen = IntGen.class, conf = "1:3")
  public static class OnMap {
    public OnMap() {
      map().clear();
    }

    Map<Integer, Integer> map() {
      return ofAnyRank(MAPS);
    }

    @Operation
    public Integer get(@Param(name = "small") int key) {
      return map().get(key);
    }

    @Operation
    public Integer put(@Param(name = "small") int key, @Param(name = "small") int value) {
      return map().put(key, value);
    }

    @Operation
    public Integer putIfAbsent(@Param(name = "small") int key, @Param(name = "small") int value) {
      return map().putIfAbsent(key, value);
    }

    @Operation
    public Integer remove(@Param(name = "small") int key) {
      return map().remove(key);
    }

    @Operation
    public Integer merge(@Param(name = "small") int key, @Param(name = "small") int value) {
      return map().merge(key, value, (old, more) -> old.equals(more) ? null : old + more);
    }
  }

  public static class OnHashMap extends OnMap {
    private Map<Integer, Integer> map;

    @Override
    Map<Integer, Integer> map() {
      map = map == null ? new HashMap<>() : map;
      return map;
    }
  }

  public static class OnQueue {
    public OnQueue() {
      queue().clear();
    }

    Queue<Integer> queue() {
      return ofAnyRank(QUEUES);
    }

    @Operation
    public boolean offer(int element) {
      return queue().offer(element);
    }

    @Operation
    public Integer poll() {
      return queue().poll();
    }

    @Operation
    public Integer peek() {
      return queue().peek();
    }
  }

  public static class OnArrayQueue extends OnQueue {
    private Queue<Integer> queue;

    @Override
    Queue<Integer> queue() {
      queue = queue == null ? new ArrayBlockingQueue<>(CAPACITY) : queue;
      return queue;
    }
  }

  private static void check(Class<?> ours, Class<?> specification) {
    new StressOptions()
        .threads(RANKS)
        .actorsPerThread(3)
        .iterations(50)
        .invocationsPerIteration(300)
        .sequentialSpecification(specification)
        .check(ours);
  }

  @RankTest(ranks = RANKS)
  @RunOn({"shm", "hostile"})
  void theMapAndTheQueueAreLinearizable(Bcl bcl) {
    MAPS.add(DHashMap.create(bcl, Codecs.INT, Codecs.INT, 1));
    QUEUES.add(CircularQueue.create(bcl, 0, Codecs.INT, CAPACITY));
    bcl.barrier();
    try {
      if (bcl.rank() == 0) {
        check(OnMap.class, OnHashMap.class);
        check(OnQueue.class, OnArrayQueue.class);
      }
    } finally {
      bcl.barrier();
      MAPS.clear();
      QUEUES.clear();
      bcl.barrier();
    }
  }
}
