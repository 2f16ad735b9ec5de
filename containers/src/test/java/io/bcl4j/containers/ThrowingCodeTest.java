package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Nothing is lost when a user's code throws, whatever it throws. */
class ThrowingCodeTest {
  private static final List<Throwable> KINDS =
      List.of(new ArithmeticException("no"), new IOException("no"), new StackOverflowError("no"));

  record Picky(int number) {
    static final Set<Thread> REFUSING = ConcurrentHashMap.newKeySet();

    Picky {
      if (number >= 40 && REFUSING.contains(Thread.currentThread())) {
        throw new ArithmeticException("no");
      }
    }
  }

  /** Cannot decode the numbers from {@code limit} on. */
  private record Limited(int limit, Throwable thrown, int fixedSize) implements Codec<Integer> {
    @Override
    public void encode(Integer value, ByteWriter out) {
      out.writeInt(value);
    }

    @Override
    public Integer decode(ByteReader in) {
      int value = in.readInt();
      if (value >= limit) {
        throw Tests.undeclared(thrown);
      }
      return value;
    }
  }

  private static List<Integer> upTo(int end) {
    return IntStream.range(0, end).boxed().toList();
  }

  private static <T> List<HostedQueue<T>> filled(Bcl bcl, Codec<T> codec, List<T> elements) {
    List<HostedQueue<T>> both =
        List.of(
            CircularQueue.create(bcl, 0, codec, elements.size()),
            FastQueue.create(bcl, 0, codec, elements.size()));
    both.forEach(queue -> queue.addAll(bcl.rank() == 0 ? elements : List.of()));
    bcl.barrier();
    return bcl.rank() == 1 ? both : List.of();
  }

  @RankTest(ranks = 2)
  void aTargetThatThrowsLosesOnlyItsElement(Bcl bcl) {
    for (Throwable thrown : KINDS) {
      for (HostedQueue<Integer> queue : filled(bcl, Codecs.INT, upTo(20))) {
        List<Integer> five =
            new ArrayList<>() {
              @Override
              public boolean add(Integer element) {
                if (size() == 5) {
                  throw Tests.undeclared(thrown);
                }
                return super.add(element);
              }
            };
        assertThatThrownBy(() -> queue.drainTo(five)).isSameAs(thrown);
        assertThat(five).isEqualTo(upTo(5));
        assertThat(queue).containsExactlyElementsOf(upTo(20).subList(6, 20));
      }
    }
  }

  @RankTest(ranks = 2)
  void aFullQueueAsTheTargetLosesNothing(Bcl bcl) {
    FastQueue<Integer> target = FastQueue.create(bcl, 0, Codecs.INT, 25);
    List<Integer> moved = new ArrayList<>();
    for (HostedQueue<Integer> queue : filled(bcl, Codecs.INT, upTo(20))) {
      moved.addAll(List.of(queue.drainTo(target), queue.size()));
    }
    assertThat(moved).isEqualTo(bcl.rank() == 1 ? List.of(20, 0, 5, 15) : List.of());
  }

  @RankTest(ranks = 2)
  void aCodecThatThrowsLosesOnlyItsElement(Bcl bcl) {
    for (Throwable thrown : KINDS) {
      int size = thrown instanceof IOException ? Codec.VARIABLE_SIZE : Integer.BYTES;
      for (HostedQueue<Integer> queue : filled(bcl, new Limited(10, thrown, size), upTo(30))) {
        List<Integer> target = new ArrayList<>();
        assertThatThrownBy(() -> queue.drainTo(target)).isSameAs(thrown);
        assertThat(target).isEqualTo(upTo(10));
        assertThat(queue.size()).isEqualTo(19);
        queue.clear();
        assertThat(queue.size()).isZero();
      }
    }
    for (HostedQueue<Picky> queue :
        filled(bcl, Codecs.of(Picky.class), upTo(60).stream().map(Picky::new).toList())) {
      List<Picky> target = new ArrayList<>();
      Picky.REFUSING.add(Thread.currentThread());
      assertThatThrownBy(() -> queue.drainTo(target)).hasMessage("no");
      Picky.REFUSING.remove(Thread.currentThread());
      assertThat(target.size() + queue.size()).isEqualTo(59);
    }
  }

  @RankTest
  void ranksThatDrainAtOnceWithACodecOfTheirOwnGetEachElementOnce(Bcl bcl) {
    for (int size : new int[] {Codec.VARIABLE_SIZE, Integer.BYTES}) {
      Codec<Integer> codec = new Limited(Integer.MAX_VALUE, new AssertionError(), size);
      for (HostedQueue<Integer> queue :
          List.of(CircularQueue.create(bcl, 0, codec, 300), FastQueue.create(bcl, 0, codec, 300))) {
        queue.addAll(bcl.rank() == 0 ? upTo(300) : List.of());
        bcl.barrier();
        List<Integer> own = new ArrayList<>();
        for (int moved = 1; moved > 0; ) {
          moved = queue.drainTo(own, 20);
        }
        assertThat(own).isSorted();
        assertThat(Tests.union(bcl, own).stream().sorted().toList()).isEqualTo(upTo(300));
      }
    }
  }

  @RankTest(ranks = 2)
  void aHandlerOrAMergeFunctionThatThrowsIsReportedAndTheRestArrives(Bcl bcl) {
    for (Throwable thrown : KINDS) {
      List<Integer> received = new ArrayList<>();
      Exchange<Integer> exchange =
          Exchange.open(
              bcl,
              new Limited(99, thrown, 4),
              (n, _) -> {
                if (n == 7) {
                  throw Tests.undeclared(thrown);
                }
                received.add(n);
              });
      upTo(100).forEach(n -> exchange.send(1 - bcl.rank(), n));
      assertThatIllegalStateException().isThrownBy(exchange::close).withCause(thrown);
      assertThat(received).hasSize(98);

      DHashMap<Integer, Integer> map = DHashMap.create(bcl, Codecs.INT, Codecs.INT, 0);
      HashMapBuffer<Integer, Integer> buffer =
          HashMapBuffer.open(
              map,
              (a, b) -> {
                if (b < 0) {
                  throw Tests.undeclared(thrown);
                }
                return a + b;
              });
      for (int value : new int[] {1, 2, -1}) {
        upTo(20).forEach(key -> buffer.merge(key, key == 0 ? value : 1));
      }
      assertThatIllegalStateException().isThrownBy(buffer::close).withMessageEndingWith("no");
      assertThat(map.values()).hasSize(20).containsOnly(6);
    }
  }

  @Test
  void aCheckedExceptionInACollectiveFailsTheJobEvenIfItIsCaught() {
    assertThatThrownBy(
            () ->
                Bcl.run(
                    2,
                    bcl -> {
                      var _ =
                          catchThrowable(
                              () ->
                                  bcl.allReduce(
                                      1,
                                      (_, _) -> {
                                        throw Tests.undeclared(new IOException("no"));
                                      }));
                      bcl.barrier();
                    }))
        .isInstanceOf(JobFailedException.class)
        .hasMessageContaining("threw in a collective: java.io.IOException");
  }

  @RankTest(ranks = 1)
  void aFilterThatThrowsRemovesNothing(Bcl bcl) {
    CircularQueue<Integer> queue = CircularQueue.create(bcl, 0, Codecs.INT, 9);
    queue.addAll(upTo(9));
    assertThatThrownBy(() -> queue.removeIf(n -> 1 / (5 - n) >= 0))
        .isInstanceOf(ArithmeticException.class);
    assertThat(queue.remove()).isZero();
    assertThat(queue).hasSize(8);
  }
}
