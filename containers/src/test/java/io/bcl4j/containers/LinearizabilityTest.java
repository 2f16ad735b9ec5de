package io.bcl4j.containers;

import static io.bcl4j.containers.History.NONE;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.containers.History.Call;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;

class LinearizabilityTest {
  private static final int KEYS = 3;
  private static final int CAPACITY = 3;

  private static final int GET = 0;
  private static final int PUT = 1;
  private static final int PUT_IF_ABSENT = 2;
  private static final int REMOVE = 3;
  private static final int ADD = 4;
  private static final int OFFER = 5;
  private static final int POLL = 6;
  private static final int PEEK = 7;
  private static final int SIZE = 8;
  private static final int REMOVE_ELEMENT = 9;

  private record Form<T>(Codec<T> codec, LongFunction<T> to, ToLongFunction<T> from) {
    long number(T value) {
      return value == null ? NONE : from.applyAsLong(value);
    }
  }

  private static final Form<Long> LONGS = new Form<>(Codecs.LONG, n -> n, n -> n);
  private static final Form<Integer> INTS = new Form<>(Codecs.INT, n -> (int) n, n -> n);
  private static final Form<String> STRINGS =
      new Form<>(Codecs.STRING, Long::toString, Long::parseLong);

  private static final Form<String> LONG_STRINGS =
      new Form<>(Codecs.STRING, n -> "0".repeat(20 + (int) (n % 5) * 9) + n, Long::parseLong);

  private static Long register(Long value, Call call) {
    long sum = value == NONE ? call.argument() : value + call.argument();
    if (call.result() != (call.kind() == ADD ? sum : value)) {
      return null;
    }
    return switch (call.kind()) {
      case PUT -> call.argument();
      case PUT_IF_ABSENT -> value == NONE ? call.argument() : value;
      case REMOVE -> NONE;
      case ADD -> sum;
      default -> value;
    };
  }

  private static List<Long> queue(List<Long> before, Call call) {
    List<Long> after = new ArrayList<>(before);
    long result =
        switch (call.kind()) {
          case OFFER -> before.size() < CAPACITY && after.add(call.argument()) ? 1 : 0;
          case POLL -> before.isEmpty() ? NONE : after.removeFirst();
          case PEEK -> before.isEmpty() ? NONE : before.getFirst();
          case SIZE -> before.size();
          default -> after.remove(Long.valueOf(call.argument())) ? 1 : 0;
        };
    return result == call.result() ? after : null;
  }

  @Test
  void theCheckerTellsOverlapFromStaleness() {
    List<Call> writer = List.of(new Call(10, 20, PUT, 0, 7, NONE));
    for (long start : new long[] {15, 21}) {
      List<Call> reader = List.of(new Call(start, 30, GET, 0, 0, NONE));
      assertThat(
              History.isLinearizable(List.of(writer, reader), NONE, LinearizabilityTest::register))
          .isEqualTo(start == 15);
    }
    List<Call> pusher = List.of(new Call(0, 1, OFFER, 0, 1, 1), new Call(2, 3, OFFER, 0, 2, 1));
    List<Call> popper = List.of(new Call(0, 9, POLL, 0, 0, 2));
    assertThat(
            History.isLinearizable(List.of(pusher, popper), List.of(), LinearizabilityTest::queue))
        .isFalse();
  }

  @RankTest
  void mapsOfEachLayoutWhileTheyGrow(Bcl bcl) {
    checkMap(bcl, LONGS);
    checkMap(bcl, INTS);
    checkMap(bcl, STRINGS);
    checkMap(bcl, LONG_STRINGS);
  }

  /** Other keys come in all the time, so the watched ones overflow, move and are split. */
  private static <T> void checkMap(Bcl bcl, Form<T> form) {
    int steps = Tests.scaled(bcl, 4000);
    DHashMap<T, T> map = DHashMap.create(bcl, form.codec(), form.codec(), 0);
    List<History> histories = List.of(new History(), new History());
    Tests.inThreads(
        2,
        thread -> {
          SplittableRandom random = new SplittableRandom(2L * bcl.rank() + thread);
          for (int step = 0; step < steps; step++) {
            map.put(form.to().apply(random.nextInt(KEYS, 1 << 30)), form.to().apply(0));
            int kind = random.nextInt(ADD + 1);
            long key = random.nextInt(KEYS);
            long argument = random.nextInt(1000);
            T k = form.to().apply(key);
            T v = form.to().apply(argument);
            histories
                .get(thread)
                .record(
                    kind,
                    key,
                    argument,
                    () ->
                        form.number(
                            switch (kind) {
                              case GET ->
                                  argument % 2 == 0 ? map.get(k) : map.getAll(List.of(k)).get(k);
                              case PUT -> map.put(k, v);
                              case PUT_IF_ABSENT -> map.putIfAbsent(k, v);
                              case REMOVE -> map.remove(k);
                              default ->
                                  map.merge(
                                      k, v, (a, _) -> form.to().apply(form.number(a) + argument));
                            }));
          }
        });
    List<List<Call>> all = History.gather(bcl, histories);
    for (int key = 0; key < KEYS; key++) {
      long watched = key;
      List<List<Call>> calls =
          all.stream().map(t -> t.stream().filter(c -> c.key() == watched).toList()).toList();
      assertThat(History.isLinearizable(calls, NONE, LinearizabilityTest::register)).isTrue();
    }
  }

  @RankTest
  void circularQueuesOfEachLayout(Bcl bcl) {
    checkQueue(bcl, LONGS);
    checkQueue(bcl, STRINGS);
  }

  private static <T> void checkQueue(Bcl bcl, Form<T> form) {
    int steps = Tests.scaled(bcl, 6000);
    CircularQueue<T> queue = CircularQueue.create(bcl, 1, form.codec(), CAPACITY);
    List<History> histories = List.of(new History(), new History());
    int[] kinds = {OFFER, OFFER, OFFER, OFFER, POLL, POLL, POLL, PEEK, SIZE, REMOVE_ELEMENT};
    Tests.inThreads(
        2,
        thread -> {
          SplittableRandom random = new SplittableRandom(2L * bcl.rank() + thread);
          for (int step = 0; step < steps; step++) {
            int kind = kinds[random.nextInt(kinds.length)];
            long argument = random.nextInt(6);
            T element = form.to().apply(argument);
            histories
                .get(thread)
                .record(
                    kind,
                    0,
                    argument,
                    () ->
                        switch (kind) {
                          case OFFER -> queue.offer(element) ? 1 : 0;
                          case POLL -> form.number(queue.poll());
                          case PEEK -> form.number(queue.peek());
                          case SIZE -> queue.size();
                          default -> queue.remove(element) ? 1 : 0;
                        });
          }
        });
    assertThat(
            History.isLinearizable(
                History.gather(bcl, histories), List.of(), LinearizabilityTest::queue))
        .isTrue();
  }
}
