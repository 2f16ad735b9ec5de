package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

class MapPromiseTest {
  @RankTest
  void whatOwnersPutLocallyAllFind(Bcl bcl) {
    fillAndFind(bcl, Codecs.LONG, n -> (long) n);
    fillAndFind(bcl, Codecs.INT, n -> n);
    fillAndFind(bcl, Codecs.STRING, n -> "key " + n);
  }

  private static <T> void fillAndFind(Bcl bcl, Codec<T> codec, IntFunction<T> item) {
    int count = Tests.scaled(bcl, 6000);
    DHashMap<T, T> map = DHashMap.create(bcl, codec, codec, 0);
    DHashMap<T, T> local = map.promising(Promise.LOCAL);
    DHashMap<T, T> finds = map.promising(Promise.FIND);
    Map<T, T> expected = new HashMap<>();
    for (int round = 1; round <= 2; round++) {
      for (int i = 0; i < round * count; i++) {
        T key = item.apply(i);
        expected.put(key, item.apply(i + round));
        if (map.rankOf(key) == bcl.rank()) {
          local.put(key, item.apply(i + round));
        }
      }
      assertThat(local.localEntries())
          .allMatch(entry -> entry.getValue().equals(local.get(entry.getKey())));
      bcl.barrier();
      List<T> keys = IntStream.range(-50, round * count).mapToObj(item).toList();
      assertThat(keys).allMatch(key -> Objects.equals(finds.get(key), expected.get(key)));
      assertThat(finds.getAll(keys).equals(expected)).isTrue();
      assertThat(new HashMap<>(finds).equals(expected)).isTrue();
      map.resize(0);
    }
  }

  @RankTest
  void aViewRefusesWhatItsPromiseRulesOut(Bcl bcl) {
    DHashMap<Integer, Integer> map = DHashMap.create(bcl, Codecs.INT, Codecs.INT, 0);
    DLongMap longs = DLongMap.create(bcl, 0);
    CircularQueue<Integer> queue = CircularQueue.create(bcl, 0, Codecs.INT, 1);
    for (ThrowingCallable call :
        List.<ThrowingCallable>of(
            () -> map.promising(Promise.FIND).put(1, 1),
            () -> map.promising(Promise.FIND).merge(1, 1, Integer::sum),
            () -> map.promising(Promise.FIND).clear(),
            () -> map.promising(Promise.LOCAL).mappingCount(),
            () -> longs.promising(Promise.FIND).addTo(1, 1),
            () -> longs.promising(Promise.LOCAL).forEach((_, _) -> {}),
            () -> queue.promising(Promise.PUSH).poll(),
            () -> queue.promising(Promise.PUSH).peek(),
            () -> queue.promising(Promise.POP).offer(1),
            () -> queue.promising(Promise.POP).remove(1))) {
      assertThatThrownBy(call)
          .isInstanceOf(UnsupportedOperationException.class)
          .hasMessageContaining("promising");
    }
    if (bcl.rank() != 0) {
      assertThatThrownBy(() -> queue.promising(Promise.LOCAL).offer(1))
          .hasMessageContaining("only the host, rank 0");
    }
    assertThatIllegalArgumentException().isThrownBy(() -> map.promising(Promise.PUSH));
    assertThatIllegalArgumentException().isThrownBy(() -> queue.promising(Promise.FIND));
    long[] keys = IntStream.range(0, 50).asLongStream().toArray();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> longs.promising(Promise.LOCAL).putAll(keys, keys))
        .withMessageContaining("belongs to rank");
    bcl.barrier();
    assertThat(map.size() + longs.size() + queue.size()).isZero();
  }
}
