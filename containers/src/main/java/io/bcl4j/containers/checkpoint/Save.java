package io.bcl4j.containers.checkpoint;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.Storage;
import io.bcl4j.core.kit.TraceSpan;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Writes a checkpoint. All ranks write blocks into one draft and sync it; then rank 0 adds the
 * index and the header, syncs, and renames. Until that rename, the previous checkpoint is
 * untouched.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer is from FileLayout.buffer.
public final class Save {
  /** Writes this rank's items, while nobody uses the container. */
  @FunctionalInterface
  public interface Source<S> {
    /** Passes them to {@code out}. */
    void write(S storage, BlockWriter out) throws IOException;
  }

  /**
   * The size of the team whose generation is being saved. Smaller teams would overwrite each
   * other's file.
   */
  public static final ScopedValue<Integer> RANKS = ScopedValue.newInstance();

  private final Team team;
  private final Path path;
  private final Description description;
  private final byte[] encoded;
  private final int dataStart;
  private final List<Block> own = new ArrayList<>();
  private @Nullable Draft draft;

  private Save(Team team, Path path, Description description) {
    this.team = team;
    this.path = path;
    this.description = description;
    this.encoded = description.encode();
    this.dataStart = FileLayout.padded(FileLayout.HEADER_BYTES + encoded.length);
  }

  /** Collective. This rank's other threads wait meanwhile. */
  public static <S extends Storage> void run(
      Container<S> container, Path path, Function<S, Description> describe, Source<S> source) {
    if (RANKS.isBound() && RANKS.get() != container.team().size()) {
      throw new IllegalArgumentException(
          "a generation's containers must be on its team. Give each team a folder of its own");
    }
    container.exclusively(
        "a save to " + path,
        storage -> {
          Save save = new Save(container.team(), path, describe.apply(storage));
          try (TraceSpan _ = TraceSpan.checkpoint("save", path)) {
            save.write(storage, source);
          } finally {
            if (save.draft != null) {
              save.draft.discard();
            }
          }
        });
  }

  private <S> void write(S storage, Source<S> source) {
    step(() -> draft = team.rank() == 0 ? Draft.create(path) : null);
    Path file =
        Path.of(team.broadcast(0, Codecs.STRING, draft == null ? "" : draft.file().toString()));
    long cursor = Agreement.allocate(team, team.rank() == 0 ? Long.BYTES : 0, "a checkpoint")[0];
    try {
      step(() -> writeBlocks(file, cursor, storage, source));
    } finally {
      if (team.rank() == 0) {
        team.memory().free(cursor);
      }
    }
    List<List<Block>> all = team.gather(0, Codecs.listOf(Codecs.of(Block.class)), own);
    step(
        () ->
            complete(
                all.stream()
                    .flatMap(List::stream)
                    .sorted(Comparator.comparingLong(Block::offset))
                    .toList()));
  }

  private <S> void writeBlocks(Path file, long cursor, S storage, Source<S> source)
      throws IOException {
    try (OpenFile open = OpenFile.toWrite(file)) {
      BlockWriter out =
          new BlockWriter(open, team.memory(), cursor, dataStart, description.fieldSizes());
      source.write(storage, out);
      own.addAll(out.finish());
    }
  }

  private void complete(List<Block> blocks) throws IOException {
    if (draft == null) {
      return;
    }
    ByteBuffer index =
        FileLayout.buffer(Math.multiplyExact(blocks.size(), FileLayout.INDEX_ENTRY_BYTES));
    blocks.forEach(block -> block.write(index));
    long indexOffset =
        dataStart + blocks.stream().mapToLong(block -> FileLayout.padded(block.bytes())).sum();
    ByteBuffer head = FileLayout.buffer(dataStart);
    head.put(0, FileLayout.magic())
        .put(FileLayout.HEADER_BYTES, encoded)
        .putInt(FileLayout.VERSION, FileLayout.CURRENT)
        .putInt(FileLayout.DESCRIPTION_BYTES, encoded.length)
        .putInt(
            FileLayout.DESCRIPTION_CRC,
            FileLayout.crc(head.array(), FileLayout.HEADER_BYTES, dataStart))
        .putLong(FileLayout.INDEX_OFFSET, indexOffset)
        .putInt(FileLayout.BLOCKS, blocks.size())
        .putInt(FileLayout.INDEX_CRC, FileLayout.crc(index.array(), 0, index.capacity()))
        .putInt(
            FileLayout.HEADER_CRC,
            FileLayout.crc(head.array(), FileLayout.DESCRIPTION_BYTES, FileLayout.HEADER_BYTES));
    try (OpenFile open = OpenFile.toWrite(draft.file())) {
      open.write(indexOffset, index.array(), index.capacity());
      open.write(0, head.array(), dataStart);
      open.sync();
    }
    draft.publish();
  }

  private void step(Failures.Step step) {
    Failures.together(team, "save", path, step);
  }
}
