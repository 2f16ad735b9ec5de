package io.bcl4j.containers;

import io.bcl4j.containers.checkpoint.GenerationFolder;
import io.bcl4j.containers.checkpoint.Save;
import io.bcl4j.containers.support.ExitDelay;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.Storage;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Saves several containers and a record of the program's own as one <em>generation</em>, in a
 * folder that all ranks share. A kill at any moment leaves the last whole generation. It closes
 * with its team. A folder serves one job or team at a time.
 *
 * @param <R> the type of the record, such as the number of the round
 */
public final class Generations<R> {
  /**
   * A generation that has been saved. The next save removes its files.
   *
   * @param <R> the type of the record
   */
  public static final class Saved<R> {
    private final R record;
    private final Path folder;

    private Saved(R record, Path folder) {
      this.record = record;
      this.folder = folder;
    }

    /** Returns the record. It costs no round trip. */
    public R record() {
      return record;
    }

    /**
     * Returns the checkpoint with a name, for a container's {@code load}. It costs no round trip.
     */
    public Path file(String name) {
      return fileIn(folder, name);
    }
  }

  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_-][\\p{L}\\p{N} _.-]*");

  private final Container<Storage> container;
  private final GenerationFolder folder;
  private final Codec<R> codec;

  /** The number of the generation that this has last found or saved, of which 0 means none. */
  private OptionalLong known = OptionalLong.empty();

  private Generations(Container<Storage> container, Path folder, Codec<R> codec) {
    this.container = container;
    this.folder = new GenerationFolder(container.team(), folder);
    this.codec = codec;
  }

  /** Collective. Uses a folder, which the first save makes. It costs a few collectives. */
  public static <R> Generations<R> open(Team team, Path folder, Codec<R> records) {
    String arguments = "in " + folder + " with " + records.name();
    return new Generations<>(
        Container.create(team, "Generations", arguments, () -> () -> {}), folder, records);
  }

  /**
   * Collective. Returns the last whole generation, if there is one. Any number of ranks can load
   * it. It throws what {@link DHashMap#load} does, and costs a few collectives.
   */
  public Optional<Saved<R>> latest() {
    known = OptionalLong.of(folder.currentNumber());
    if (known.getAsLong() == 0) {
      return Optional.empty();
    }
    return Checkpoint.load(
        container.team(),
        folder.current(),
        codec,
        saved -> {
          List<R> found = new ArrayList<>();
          saved.forEach(found::add);
          return container.team().allGather(Codecs.listOf(codec), found).stream()
              .flatMap(List::stream)
              .findFirst()
              .map(record -> new Saved<>(record, folder.generation(saved.number(0))));
        });
  }

  /**
   * Collective. Saves a new generation, and then removes the one before, so the disk needs room for
   * two. Nobody may change the containers meanwhile. If it throws, one of the two stays whole. It
   * costs their saves, and a few collectives.
   *
   * @param record that of rank 0 is saved
   * @param containers a name for each, of letters, digits, spaces and {@code _-.} that starts with
   *     no dot or space, with its {@code save} method
   * @throws UncheckedIOException on all ranks, if a file cannot be written, or another job is
   *     saving to the folder, or has done so since this object's last call
   * @throws IllegalArgumentException on all ranks, if their names differ, one is no plain name, or
   *     a container is on a smaller team
   */
  public void save(R record, Map<String, ? extends Consumer<Path>> containers) {
    Team team = container.team();
    SortedMap<String, Consumer<Path>> inOrder = new TreeMap<>(containers);
    Agreement.same(team, "a generation in " + folder.folder() + " of " + inOrder.keySet());
    inOrder.keySet().forEach(name -> fileIn(folder.folder(), name));
    folder.replace(
        known,
        number -> {
          Path next = folder.generation(number);
          inOrder.forEach((name, save) -> saveOne(save, fileIn(next, name)));
          folder.require(inOrder.keySet().stream().map(name -> fileIn(next, name)).toList());
          Checkpoint.save(
              container,
              folder.current(),
              codec,
              _ -> team.rank() == 0 ? Stream.of(record) : Stream.empty(),
              number);
          known = OptionalLong.of(number);
        });
  }

  /** Collective. A saver of the user's own may throw on some ranks only. */
  private void saveOne(Consumer<Path> saver, Path file) {
    RuntimeException thrown = null;
    try {
      ScopedValue.where(Save.RANKS, container.team().size()).run(() -> saver.accept(file));
    } catch (JobFailedException e) {
      throw e;
    } catch (RuntimeException e) {
      thrown = e;
    }
    try {
      Agreement.rethrow(container.team(), "saving " + file, thrown);
    } catch (JobFailedException e) { // As when the others are in a collective that it has skipped.
      throw thrown == null ? e : thrown;
    }
  }

  /**
   * Collective. Returns whether any rank has been told to end, as by SIGTERM or Ctrl-C. From the
   * first call on, such a signal ends a rank only once its job is over, so the program should ask
   * in each round, save and leave. It costs one collective.
   */
  public boolean stopRequested() {
    container.checkOpen();
    return container
            .team()
            .allReduce(ExitDelay.isRequested(container.team().memory()) ? 1 : 0, Math::max)
        == 1;
  }

  private static Path fileIn(Path generation, String name) {
    if (!NAME.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "a container's name has only letters, digits, spaces and _-. and starts with no dot or space, unlike '"
              + name
              + "'");
    }
    return generation.resolve(name + ".bcl");
  }
}
