package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Containers that hold only the keys of one rank of a map are as good as any other. */
class HashBitsTest {
  private static LongStream owned(Bcl bcl, DLongMap map) {
    return LongStream.iterate(0, key -> key + 1).filter(key -> map.rankOf(key) == bcl.rank());
  }

  @Test
  void aFilterOfOneRanksKeysKeepsItsRate() {
    Bcl.run(
        4,
        bcl -> {
          DLongMap map = DLongMap.create(bcl, 0);
          for (Team team : List.of(bcl.split(bcl.rank(), 0), bcl)) {
            BloomFilter<Long> filter = BloomFilter.create(team, Codecs.LONG, 50_000, 0.01);
            if (team.rank() == 0) {
              filter.addAll(owned(bcl, map).limit(50_000).toArray());
              boolean[] answers =
                  filter.mightContainAll(owned(bcl, map).skip(50_000).limit(100_000).toArray());
              assertThat(IntStream.range(0, answers.length).filter(i -> answers[i]).count())
                  .isBetween(800L, 1200L);
            }
          }
        });
  }

  @Test
  void aSubTeamsMapSpreadsOneRanksKeysOverItsMembers() {
    Bcl.run(
        4,
        bcl -> {
          DLongMap map = DLongMap.create(bcl, 0);
          DLongMap ofPair = DLongMap.create(bcl.split(bcl.rank() / 2, 0), 0);
          assertThat(owned(bcl, map).limit(10_000).filter(key -> ofPair.rankOf(key) == 0).count())
              .isBetween(4700L, 5300L);
        });
  }

  @Test
  void filtersOfEitherHashLoadAndSurviveBeingSavedAgain(@TempDir Path folder)
      throws URISyntaxException {
    Path fixtures = CheckpointTest.fixtures();
    for (Path file :
        List.of(
            fixtures.resolve("bloom-filter.bcl"),
            fixtures.resolveSibling("v1-multiplied/bloom-filter.bcl"))) {
      Bcl.run(
          3,
          bcl -> {
            BloomFilter<Long> loaded = BloomFilter.load(bcl, Codecs.LONG, file);
            loaded.add(40L + bcl.rank());
            loaded.save(folder.resolve("again.bcl"));
            BloomFilter<Long> again =
                BloomFilter.load(bcl, Codecs.LONG, folder.resolve("again.bcl"));
            assertThat(again.mightContainAll(LongStream.range(0, 43).toArray()))
                .doesNotContain(false);
            assertThat(again.mightContainAll(LongStream.range(-200, 0).toArray()))
                .doesNotContain(true);
          });
    }
  }
}
