package io.bcl4j.containers;

import io.bcl4j.containers.checkpoint.Description;
import io.bcl4j.containers.checkpoint.Description.CodecId;
import io.bcl4j.containers.checkpoint.Description.Kind;
import io.bcl4j.containers.checkpoint.Load;
import io.bcl4j.containers.checkpoint.Save;
import io.bcl4j.containers.support.Elements;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.Storage;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * A checkpoint of a container of your own: a few numbers, and items in no order. It is as safe as
 * that of {@link DHashMap#save}, and any number of ranks can load it. The codec's name tells one
 * kind of container from another.
 *
 * @param <T> the type of the items, each of which may take 256 MB
 */
public final class Checkpoint<T> {
  private static final int NUMBERS = 8;

  private final Path file;
  private final Load load;
  private final Elements<T> items;

  private Checkpoint(Path file, Load load, Codec<T> codec) {
    this.file = file;
    this.load = load;
    this.items = new Elements<>(codec);
  }

  /**
   * Collective. Saves all members' items, while nobody uses the container. It costs a few
   * collectives.
   *
   * @param own gives this member's items, with no collective call
   * @param numbers at most 8, which are the same on all members
   * @throws UncheckedIOException on all members, if the file cannot be written
   */
  public static <S extends Storage, T> void save(
      Container<S> container,
      Path file,
      Codec<T> codec,
      Function<S, Stream<T>> own,
      long... numbers) {
    if (numbers.length > NUMBERS) {
      throw new IllegalArgumentException("a checkpoint has room for " + NUMBERS + " numbers");
    }
    Elements<T> items = new Elements<>(codec);
    Save.run(
        container,
        file,
        _ ->
            Description.of(Kind.ITEMS, List.of(CodecId.of(codec)), Arrays.copyOf(numbers, NUMBERS)),
        (storage, out) -> {
          ByteWriter encoded = new ByteWriter();
          try (Stream<T> stream = own.apply(storage)) {
            for (Iterator<T> rest = stream.iterator(); rest.hasNext(); encoded.truncate(0)) {
              int length = items.encode(rest.next(), encoded);
              out.field(0, encoded.array(), 0, length);
              out.endItems(1);
            }
          }
        });
  }

  /**
   * Collective. Opens a checkpoint, and returns what a collective function makes of it. It throws
   * what {@link DHashMap#load} does, and costs a few collectives.
   */
  public static <T, C> C load(
      Team team, Path file, Codec<T> codec, Function<Checkpoint<T>, C> build) {
    return Load.run(
        team,
        file,
        Kind.ITEMS,
        List.of(CodecId.of(codec)),
        load -> build.apply(new Checkpoint<>(file, load, codec)));
  }

  /**
   * Throws that the file is damaged if {@code sound} is false. Use it to validate the numbers and
   * items. Call it on all members alike, or inside {@link #forEach}. It costs no round trip.
   *
   * @throws UncheckedIOException if they do not
   */
  public void require(boolean sound) {
    if (!sound) {
      String message =
          "cannot load " + file + ": it is damaged, as its contents do not fit together.";
      throw new UncheckedIOException(message, new IOException(message));
    }
  }

  /** Returns one of the numbers that were saved. It costs no round trip. */
  public long number(int index) {
    return load.parameter(index);
  }

  /**
   * Collective. Gives each item to the action of one member. If that throws or the file is damaged,
   * this throws on all. It costs a few collectives.
   */
  public void forEach(Consumer<? super T> action) {
    ByteReader in = new ByteReader();
    load.share(
        block -> {
          for (int i = 0; i < block.items(); i++) {
            int length = block.next(0);
            action.accept(items.decode(in, block.bytes(), block.at(), length));
          }
        });
  }
}
