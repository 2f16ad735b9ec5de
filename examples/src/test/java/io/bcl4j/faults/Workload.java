package io.bcl4j.faults;

import io.bcl4j.containers.CircularQueue;
import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.Exchange;
import io.bcl4j.containers.FastQueue;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** Short rounds that make, use and close every kind of container, and check what they hold. */
final class Workload {
  private static final int ITEMS = 40;
  private static final int HOT_KEYS = 2;

  private final Team team;
  private final Runnable hazard;
  private final long total;
  private final int firstPart;
  private int round;

  private interface Part {
    void run() throws InterruptedException;
  }

  /**
   * Runs {@code hazard} wherever a program's own code could throw. Most faults come in the first
   * round, so runs start it at different parts.
   */
  Workload(Team team, Runnable hazard, int firstPart) {
    this.firstPart = firstPart;
    this.team = team;
    this.hazard = hazard;
    this.total = (long) ITEMS * team.size();
  }

  void round() throws InterruptedException {
    UpperWorkload upper = new UpperWorkload(team, hazard);
    List<Part> parts =
        List.of(
            this::growMap,
            upper::callAndSteal,
            this::blockOnQueue,
            upper::searchGraph,
            this::fillFastQueue,
            upper::multiply,
            this::growThroughBuffer,
            upper::exchangeGhosts,
            this::exchange,
            this::addToArray);
    for (int i = 0; i < parts.size(); i++) {
      parts.get((firstPart + i) % parts.size()).run();
    }
    round++;
  }

  private void growMap() {
    try (DHashMap<String, String> map = DHashMap.create(team, Codecs.STRING, Codecs.STRING, 1)) {
      for (int i = 0; i < ITEMS; i++) {
        map.put(team.rank() + "/" + i, text(i));
        map.merge("hot" + i % HOT_KEYS, "x", this::concatenate);
      }
      team.barrier();
      for (int i = 0; i < ITEMS; i++) {
        hazard.run();
        expect(text(i), map.get(next() + "/" + i));
      }
      expect(total / HOT_KEYS, (long) map.get("hot0").length());
      expect(total + HOT_KEYS, map.mappingCount());
    }
  }

  private String concatenate(String left, String right) {
    hazard.run();
    return left + right;
  }

  /** The queue is so short that both its one taker and the putters wait. */
  private void blockOnQueue() throws InterruptedException {
    try (CircularQueue<String> queue = CircularQueue.create(team, host(), Codecs.STRING, 4)) {
      boolean takes = team.rank() == round / team.size() % team.size();
      long balance = 0;
      for (int i = 0; i < (takes ? total - ITEMS : ITEMS); i++) {
        hazard.run();
        if (takes) {
          balance -= queue.take().length();
        } else {
          queue.put(text(i));
          balance += text(i).length();
        }
      }
      expect(0L, team.allReduce(balance, Long::sum));
    }
  }

  private void fillFastQueue() {
    try (FastQueue<Long> queue = FastQueue.create(team, host(), Codecs.LONG, total)) {
      for (long i = 0; i < ITEMS; i++) {
        hazard.run();
        expect(true, queue.offer(i));
      }
      team.barrier();
      long taken = 0;
      while (queue.poll() != null) {
        taken++;
      }
      expect(total, team.allReduce(taken, Long::sum));
    }
  }

  private void growThroughBuffer() {
    int keys = 100 * ITEMS;
    try (DLongMap map = DLongMap.create(team, 1)) {
      try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
        for (long key = 0; key < keys; key++) {
          hazard.run();
          buffer.addTo(key, 1);
        }
      }
      team.barrier(); // A rank that throws closes its buffer too, with some writes missing.
      expect((long) keys, map.size());
      expect((long) team.size(), map.getOrDefault(round % keys, 0));
    }
  }

  private void exchange() {
    int hops = 3;
    AtomicLong handled = new AtomicLong();
    Exchange.Handler<Integer> passOn =
        (left, exchange) -> {
          hazard.run();
          handled.incrementAndGet();
          if (left > 1) {
            exchange.send(next(), left - 1);
          }
        };
    try (Exchange<Integer> exchange = Exchange.open(team, Codecs.INT, passOn)) {
      for (int i = 0; i < ITEMS; i++) {
        exchange.send(i % team.size(), hops);
      }
    }
    expect(hops * total, team.allReduce(handled.get(), Long::sum));
  }

  private void addToArray() {
    try (DArray<Long> array = DArray.create(team, Codecs.LONG, ITEMS)) {
      for (int i = 0; i < ITEMS; i++) {
        hazard.run();
        array.getAndAdd(i, 1);
      }
      team.barrier();
      expect(total, array.getRange(0, ITEMS).stream().mapToLong(Long::longValue).sum());
    }
  }

  private int host() {
    return round % team.size();
  }

  private int next() {
    return (team.rank() + 1) % team.size();
  }

  private static String text(int i) {
    return "v".repeat(i * i);
  }

  static <T> void expect(T expected, T found) {
    if (!expected.equals(found)) {
      throw new AssertionError("expected " + expected + ", but found " + found);
    }
  }
}
