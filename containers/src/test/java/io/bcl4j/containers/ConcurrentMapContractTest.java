package io.bcl4j.containers;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Guava's suite, run by one rank on maps that all ranks hold, in each layout. */
class ConcurrentMapContractTest {
  /** Gives each string a number, padded to a fixed size. Only one rank encodes. */
  private static final class Numbered implements Codec<String> {
    private final List<String> strings = new ArrayList<>();
    private final int size;

    Numbered(int size) {
      this.size = size;
    }

    @Override
    public void encode(String value, ByteWriter out) {
      if (!strings.contains(value)) {
        strings.add(value);
      }
      out.writeInt(strings.indexOf(value));
      out.writeBytes(new byte[size - 4], 0, size - 4);
    }

    @Override
    public String decode(ByteReader in) {
      String value = strings.get(in.readInt());
      in.readBytes(new byte[size - 4], 0, size - 4);
      return value;
    }

    @Override
    public int fixedSize() {
      return size;
    }
  }

  @RankTest
  void shortStrings(Bcl bcl) {
    run(bcl, Codecs.STRING);
  }

  @RankTest
  void outOfLine(Bcl bcl) {
    run(bcl, Tests.textAs(text -> " ".repeat(30) + text, text -> text.substring(30)));
  }

  @RankTest
  void inline(Bcl bcl) {
    run(bcl, new Numbered(13));
  }

  @RankTest
  void longs(Bcl bcl) {
    run(bcl, new Numbered(8));
  }

  private static void run(Bcl bcl, Codec<String> codec) {
    List<DHashMap<String, String>> maps = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      maps.add(DHashMap.create(bcl, codec, codec, 0));
    }
    if (bcl.rank() != 0) {
      return;
    }
    TestStringMapGenerator generator =
        new TestStringMapGenerator() {
          @Override
          protected Map<String, String> create(Map.Entry<String, String>[] entries) {
            maps.add(maps.removeFirst());
            Map<String, String> map = maps.getFirst();
            map.clear();
            for (Map.Entry<String, String> entry : entries) {
              map.put(entry.getKey(), entry.getValue());
            }
            return map;
          }
        };
    GuavaSuites.assertPasses(
        bcl,
        ConcurrentMapTestSuiteBuilder.using(generator)
            .named("DHashMap")
            .withFeatures(
                MapFeature.GENERAL_PURPOSE,
                CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
                CollectionSize.ANY)
            .createTestSuite(),
        900);
  }
}
