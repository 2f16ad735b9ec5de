package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GenerationsTest {
  record Progress(int round) {}

  record Later(int round, String note) {}

  @TempDir Path folder;

  private List<String> names() throws IOException {
    try (Stream<Path> all = Files.list(folder)) {
      return all.map(path -> path.getFileName().toString()).sorted().toList();
    }
  }

  private void assertLatestIs(int round) {
    Bcl.run(
        2,
        bcl -> {
          Generations.Saved<Progress> saved =
              Generations.open(bcl, folder, Codecs.of(Progress.class)).latest().orElseThrow();
          assertThat(saved.record().round()).isEqualTo(round);
          assertThat(DLongMap.load(bcl, saved.file("a")).getOrDefault(1, 0)).isEqualTo(round);
          assertThat(DArray.load(bcl, Codecs.LONG, saved.file("b")).get(0)).isEqualTo(round);
        });
  }

  /** The last round's save is cut short between its two containers. */
  private void saveRounds(int rounds, Consumer<Path> cut) {
    Bcl.run(
        3,
        bcl -> {
          Generations<Progress> saves = Generations.open(bcl, folder, Codecs.of(Progress.class));
          DLongMap a = DLongMap.create(bcl, 1);
          DArray<Long> b = DArray.create(bcl, Codecs.LONG, 1);
          for (int round = 1; round <= rounds; round++) {
            a.put(1, round);
            b.set(0, (long) round);
            saves.save(
                new Progress(round), Map.of("a", a::save, "b", round == rounds ? cut : b::save));
            assertThat(saves.stopRequested()).isFalse();
          }
        });
  }

  @Test
  void aSaveThatIsCutShortLeavesTheGenerationBefore() throws IOException {
    Files.writeString(folder.resolve("notes"), "the user's");
    Bcl.run(2, bcl -> assertThat(Generations.open(bcl, folder, Codecs.LONG).latest()).isEmpty());
    assertThatThrownBy(() -> saveRounds(3, _ -> {}))
        .hasStackTraceContaining("nothing has been saved to");
    assertLatestIs(2);
    assertThatThrownBy(() -> saveRounds(5, _ -> Objects.requireNonNull(null)));
    assertLatestIs(4);
    assertThat(names())
        .containsExactly("current.bcl", "generation-6", "generation-7", "notes", "saving.lock");
  }

  @Test
  void aSaverThatThrowsOnOneRankAndASecondJobAreRefusedOnAll() {
    assertThatThrownBy(() -> saveRounds(2, _ -> {}));
    Consumer<Path> secondJob =
        _ -> Bcl.run(1, bcl -> Generations.open(bcl, folder, Codecs.LONG).save(0L, Map.of()));
    Bcl.run(
        2,
        bcl -> {
          Generations<Progress> saves = Generations.open(bcl, folder, Codecs.of(Progress.class));
          Consumer<Path> saver = bcl.rank() == 1 ? secondJob : _ -> {};
          assertThatThrownBy(() -> saves.save(new Progress(9), Map.of("own", saver)))
              .isInstanceOf(UncheckedIOException.class)
              .hasMessageContaining("another job");
          assertThat(bcl.allReduce(1, Long::sum)).isEqualTo(2);
        });
    assertLatestIs(1);
  }

  @Test
  void aSlowerJobDoesNotReplaceWhatAFasterOneHasSaved() {
    Bcl.run(
        2,
        bcl -> {
          Generations<Progress> slow = Generations.open(bcl, folder, Codecs.of(Progress.class));
          assertThat(slow.latest()).isEmpty();
          if (bcl.rank() == 0) {
            assertThatThrownBy(() -> saveRounds(4, _ -> {}));
          }
          assertThatThrownBy(() -> slow.save(new Progress(1), Map.of()))
              .hasMessageContaining("another job has saved");
        });
    assertLatestIs(3);
  }

  @Test
  void aSaverThatThrowsBeforeItsCollectiveKeepsItsException() {
    assertThatThrownBy(
            () ->
                Bcl.run(
                    2,
                    bcl -> {
                      DLongMap map = DLongMap.create(bcl, 1);
                      Consumer<Path> saver = file -> map.save(file.resolve("" + 1 / bcl.rank()));
                      Generations.open(bcl, folder, Codecs.INT).save(1, Map.of("a", saver));
                    }))
        .hasStackTraceContaining("ArithmeticException");
  }

  @Test
  void aUsersOwnFirstGenerationIsKeptAndOneThatWasCutShortIsNot() throws IOException {
    Path own = Files.createDirectories(folder.resolve("generation-1/genes"));
    assertThatThrownBy(() -> saveRounds(2, _ -> {}))
        .hasStackTraceContaining("generations lie beside it");
    assertThat(names()).containsExactly("generation-1");
    Files.move(own.getParent(), folder.resolve("generation-01"));
    for (int rounds : new int[] {1, 2}) {
      assertThatThrownBy(() -> saveRounds(rounds, _ -> {}))
          .hasStackTraceContaining("nothing has been saved to");
    }
    assertLatestIs(1);
    assertThat(folder.resolve("generation-01/genes")).exists();
  }

  @Test
  void aRecordOfAnotherTypeIsRefusedAndCanBeCarriedOver() throws IOException {
    Bcl.run(
        2,
        bcl -> {
          Generations<Progress> before = Generations.open(bcl, folder, Codecs.of(Progress.class));
          Generations<Later> now = Generations.open(bcl, folder, Codecs.of(Later.class));
          before.save(new Progress(7), Map.of());
          assertThatIllegalArgumentException()
              .isThrownBy(now::latest)
              .withMessageContaining("was saved with");
          assertThatIllegalArgumentException()
              .isThrownBy(() -> now.save(new Later(0, ""), Map.of("../a", _ -> {})));
          DLongMap own = DLongMap.create(bcl.split(bcl.rank(), 0), 1);
          assertThatIllegalArgumentException()
              .isThrownBy(() -> now.save(new Later(0, ""), Map.of("own", own::save)))
              .withMessageContaining("on its team");
          now.save(new Later(before.latest().orElseThrow().record().round(), "new"), Map.of());
          assertThat(now.latest().orElseThrow().record()).isEqualTo(new Later(7, "new"));
        });
    Files.writeString(folder.resolve("current.bcl"), "damage");
    assertThatThrownBy(() -> saveRounds(2, _ -> {}))
        .hasStackTraceContaining("not a bcl4j checkpoint");
    Files.delete(folder.resolve("current.bcl"));
    assertThatThrownBy(() -> saveRounds(2, _ -> {}))
        .hasStackTraceContaining("generations lie beside it");
    assertThat(names()).containsExactly("generation-2", "saving.lock");
  }

  /** These files fix the format. Never write them again. */
  @Test
  void aReleasedFolderLoads() {
    folder = Path.of("src/test/resources/checkpoints/v1-generations");
    assertLatestIs(2);
  }
}
