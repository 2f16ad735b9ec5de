package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** The path that all buffers share: staging without a lock, and combining. */
class BufferedWritesTest {
  /** Encodes a string, and then runs an action on it. */
  private record Observed(Consumer<String> action) implements Codec<String> {
    @Override
    public void encode(String value, ByteWriter out) {
      out.writeString(value);
      action.accept(value);
    }

    @Override
    public String decode(ByteReader in) {
      return in.readString();
    }
  }

  private static void inAnotherThread(Runnable work) {
    CompletableFuture.runAsync(work, task -> Thread.ofPlatform().start(task)).join();
  }

  @RankTest(ranks = 2)
  void writesOfDifferentThreadsKeepTheOrderInWhichTheyHappened(Bcl bcl) {
    DHashMap<Integer, String> map = DHashMap.create(bcl, Codecs.INT, Codecs.STRING, 0);
    StringBuilder expected = new StringBuilder();
    SplittableRandom random = new SplittableRandom(bcl.rank());
    try (HashMapBuffer<Integer, String> buffer = HashMapBuffer.open(map, String::concat)) {
      for (int i = 0; i < 200; i++) {
        String part = i + " ";
        expected.append(part);
        if (i == 0 || random.nextBoolean()) {
          inAnotherThread(() -> buffer.merge(bcl.rank(), part));
        } else {
          buffer.merge(bcl.rank(), part);
        }
      }
    }
    assertThat(map.get(bcl.rank())).isEqualTo(expected.toString());
  }

  @RankTest(ranks = 2)
  void aWriteThatRacesWithTheCloseEitherThrowsOrIsApplied(Bcl bcl) throws InterruptedException {
    for (int round = 0; round < 10; round++) {
      DLongMap map = DLongMap.create(bcl, 0);
      LongMapBuffer buffer = LongMapBuffer.open(map);
      CountDownLatch started = new CountDownLatch(1);
      CompletableFuture<Long> accepted =
          CompletableFuture.supplyAsync(
              () -> addUntilClosed(buffer, started), task -> Thread.ofPlatform().start(task));
      started.await();
      buffer.close();
      long all = bcl.allReduce(accepted.join(), Long::sum);
      assertThat(map.getOrDefault(0, 0) + map.getOrDefault(1, 0)).isEqualTo(all);
      map.close();
    }
  }

  private static long addUntilClosed(LongMapBuffer buffer, CountDownLatch started) {
    for (long count = 0; ; count++) {
      try {
        buffer.addTo(count % 2, 1);
      } catch (IllegalStateException closed) {
        return count;
      }
      if (count == 1000) {
        started.countDown();
      }
    }
  }

  @RankTest(ranks = 2)
  @RunOn("shm")
  void aCodecThatThrowsOrWritesToTheSameBufferHarmsNoOtherWrite(Bcl bcl) {
    AtomicReference<HashMapBuffer<String, String>> open = new AtomicReference<>();
    Codec<String> values =
        new Observed(
            value -> {
              if (value.startsWith("bad")) {
                throw new ArithmeticException("no");
              } else if (value.startsWith("nest")) {
                open.get().put("inner " + value, "plain");
              }
            });
    DHashMap<String, String> map = DHashMap.create(bcl, Codecs.STRING, values, 0);
    Map<String, String> model = new HashMap<>();
    try (HashMapBuffer<String, String> buffer = HashMapBuffer.open(map)) {
      open.set(buffer);
      for (int i = 0; i < 1000; i++) {
        String bad = "bad" + "!".repeat(i % 100 == 0 ? 300_000 : i % 7);
        assertThatThrownBy(() -> buffer.put("lost", bad)).hasMessage("no");
        buffer.put("outer " + i, "nest" + i);
        model.putAll(Map.of("outer " + i, "nest" + i, "inner nest" + i, "plain"));
      }
    }
    assertThat(new HashMap<>(map)).isEqualTo(model);
  }

  /** Keys share long prefixes, and lengths lie on both sides of each limit in the formats. */
  @RankTest(ranks = 2)
  void combinesOnlyWritesToTheSameKeyWhateverTheirLengths(Bcl bcl) {
    int[] lengths = {0, 1, 6, 7, 8, 13, 14, 15, 16, 17, 28, 29, 252, 253, 254, 255, 9000};
    BinaryOperator<String> greater = (a, b) -> a.compareTo(b) >= 0 ? a : b;
    DHashMap<String, String> map = DHashMap.create(bcl, Codecs.STRING, Codecs.STRING, 0);
    Map<String, String> model = new HashMap<>();
    SplittableRandom random = new SplittableRandom(1);
    int writes = Tests.scaled(bcl, 40_000);
    try (HashMapBuffer<String, String> buffer = HashMapBuffer.open(map, greater)) {
      for (int i = 0; i < writes && bcl.rank() == 0; i++) {
        int limit = lengths.length - (i % 100 == 0 ? 0 : i % 10 == 0 ? 1 : 5);
        String key =
            "\0".repeat(lengths[random.nextInt(limit)]) + "ab".substring(random.nextInt(3));
        int length = random.nextInt(4) == 0 ? lengths[random.nextInt(limit)] : 1;
        String value = Character.toString('a' + random.nextInt(26)).repeat(length);
        if (random.nextInt(8) == 0) {
          buffer.put(key, value);
          model.put(key, value);
        } else {
          buffer.merge(key, value);
          model.merge(key, value, greater);
        }
      }
    }
    if (bcl.rank() == 0) {
      assertThat(new HashMap<>(map).equals(model)).isTrue();
    }
  }

  @RankTest(ranks = 2)
  void mergesDoublesAndKeepsTheirSignedZeros(Bcl bcl) {
    DHashMap<Byte, Double> map = DHashMap.create(bcl, Codecs.BYTE, Codecs.DOUBLE, 0);
    try (HashMapBuffer<Byte, Double> buffer = HashMapBuffer.open(map, Math::min)) {
      for (int i = 0; i < 5000; i++) {
        buffer.merge((byte) i, i / 256 == 7 ? -0.0 : i >> 8);
      }
    }
    assertThat(map.values()).hasSize(256).allMatch(value -> value.equals(-0.0));
  }

  @RankTest(ranks = 2)
  @RunOn("shm")
  void aWriteAfterTheCloseThrowsOnTheThreadThatWroteBefore(Bcl bcl) {
    DArray<Long> array = DArray.create(bcl, Codecs.LONG, 10);
    ArrayBuffer<Long> buffer = ArrayBuffer.open(array);
    for (int i = 0; i < 100; i++) {
      buffer.add(3, 1);
    }
    buffer.flush();
    buffer.add(3, 1);
    buffer.close();
    for (int attempt = 0; attempt < 3; attempt++) {
      assertThatIllegalStateException().isThrownBy(() -> buffer.add(3, 1));
    }
    assertThat(array.get(3)).isEqualTo(202);
  }

  /** Rank 1 sends more than an inbox holds, and rank 0 writes until that has been taken. */
  @RankTest(ranks = 2)
  @RunOn("shm")
  void aSecondThreadWhoseWritesAllCombineStillAppliesWhatArrives(Bcl bcl) {
    int keys = 1_000_000;
    DLongMap map = DLongMap.create(bcl, keys);
    DArray<Long> done = DArray.create(bcl, Codecs.LONG, 1);
    try (LongMapBuffer buffer = LongMapBuffer.open(map)) {
      buffer.addTo(0, 1);
      if (bcl.rank() == 0) {
        inAnotherThread(
            () -> {
              while (done.getLong(0) == 0) {
                buffer.addTo(0, 1);
              }
            });
      } else {
        LongStream.range(0, keys).forEach(key -> buffer.put(key, key));
        done.setLong(0, 1);
      }
    }
    assertThat(map.size()).isEqualTo(keys);
  }
}
