package io.bcl4j.containers.checkpoint;

import io.bcl4j.containers.bloom.Shape;
import io.bcl4j.containers.checkpoint.Description.CodecId;
import io.bcl4j.containers.checkpoint.Description.Kind;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.TraceSpan;
import io.bcl4j.serialization.Hashes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a checkpoint with all ranks. Whatever one of them finds wrong, all throw. */
public final class Load {
  /** Puts a block's items into the new container. */
  @FunctionalInterface
  public interface Sink {
    /** Takes all items of a block. */
    void take(BlockReader block) throws IOException;
  }

  private static final int WRITER_SHIFT = 40;

  private final Team team;
  private final Path path;
  private @Nullable CheckpointFile file;

  private Load(Team team, Path path) {
    this.team = team;
    this.path = path;
  }

  /** Collective. Opens and checks the file, and has {@code build} make the container from it. */
  public static <C> C run(
      Team team, Path path, Kind kind, List<CodecId> codecs, Function<Load, C> build) {
    Agreement.same(team, "the checkpoint at " + path);
    Load load = new Load(team, path);
    try (TraceSpan _ = TraceSpan.checkpoint("load", path)) {
      load.step(() -> load.open(kind, codecs));
      long first = team.broadcast(0, load.file().fingerprint);
      load.step(
          () -> {
            if (load.file().fingerprint != first) {
              throw new IOException("rank 0 sees another checkpoint there.");
            }
          });
      return build.apply(load);
    } finally {
      if (load.file != null) {
        load.file.close();
      }
    }
  }

  private void open(Kind kind, List<CodecId> codecs) throws IOException {
    file = CheckpointFile.open(path);
    Description saved = file.description;
    if (saved.kind() != kind) {
      throw wrong(
          "it holds a container of the kind '%s', not '%s'."
              .formatted(saved.kind().title, kind.title));
    }
    if (!saved.codecs().equals(codecs)) {
      throw wrong(
          "it was saved with %s, not with %s.".formatted(name(saved.codecs()), name(codecs)));
    }
    if (kind == Kind.BLOOM_FILTER
        && !List.of(Hashes.name(), Shape.MULTIPLIED_HASH).contains(saved.hash())) {
      throw new IOException(
          "its bits were set with the unknown hash function " + saved.hash() + ".");
    }
  }

  private IllegalArgumentException wrong(String cause) {
    return new IllegalArgumentException("cannot load " + path + ": " + cause);
  }

  private static String name(List<CodecId> codecs) {
    List<String> names =
        codecs.stream()
            .map(c -> c.name() + (c.size() < 0 ? "" : " (" + c.size() + " bytes)"))
            .toList();
    return (names.size() == 1 ? "the codec " : "the codecs ") + String.join(" and ", names);
  }

  /** Returns one of the description's numbers. */
  public long parameter(int number) {
    return file().description.parameters().get(number);
  }

  /** Returns the name of the hash function. */
  public String hash() {
    return file().description.hash();
  }

  /** Returns the number of items. */
  public long items() {
    return file().items();
  }

  /** Collective. Refuses the file unless its parameters make sense. */
  public void require(boolean sound) {
    step(() -> CheckpointFile.require(sound, "its description"));
  }

  /** Collective. Deals the blocks out to all members. */
  public void share(Sink sink) {
    read(i -> i % team.size() == team.rank(), sink);
  }

  /**
   * Returns the number with which a rank's items start, in a file whose blocks go by their writer.
   */
  public static long firstOfWriter(int rank) {
    return (long) rank << WRITER_SHIFT;
  }

  /**
   * Collective. One member reads all blocks of each writer, in the order in which they were
   * written.
   */
  public void shareByWriter(Sink sink) {
    read(i -> (file().blocks.get(i).first() >>> WRITER_SHIFT) % team.size() == team.rank(), sink);
  }

  /** Collective. One member reads all blocks, in order. */
  public void readOn(int member, Sink sink) {
    read(_ -> team.rank() == member, sink);
  }

  private void read(IntPredicate isOwn, Sink sink) {
    CheckpointFile open = file();
    int[] sizes = open.description.fieldSizes();
    step(
        () -> {
          for (int i : IntStream.range(0, open.blocks.size()).filter(isOwn).toArray()) {
            BlockReader block =
                new BlockReader(open.blocks.get(i), open.read(open.blocks.get(i)), sizes);
            sink.take(block);
            block.checkEnd();
          }
        });
  }

  /** Collective. Fills a new container, and closes it if that is refused. */
  public void fill(Container<?> container, Runnable filling) {
    try {
      filling.run();
    } catch (RuntimeException e) {
      container.close();
      throw e;
    }
    team.barrier();
  }

  private CheckpointFile file() {
    return Objects.requireNonNull(file);
  }

  private void step(Failures.Step step) {
    Failures.together(team, "load", path, step);
  }
}
