package io.bcl4j.containers.checkpoint;

import static java.nio.file.StandardOpenOption.WRITE;

import io.bcl4j.containers.support.Agreement;
import io.bcl4j.containers.support.Lifetime;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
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
  public interface Source {
    /** Passes them to {@code out}. */
    void writeTo(BlockWriter out) throws IOException;
  }

  private final RankTeam team;
  private final Path path;
  private final Description description;
  private final byte[] encoded;
  private final int dataStart;
  private final List<Block> own = new ArrayList<>();
  private @Nullable Draft draft;

  private Save(RankTeam team, Path path, Description description) {
    this.team = team;
    this.path = path;
    this.description = description;
    this.encoded = description.encode();
    this.dataStart = FileLayout.padded(FileLayout.HEADER_BYTES + encoded.length);
  }

  /** Collective. This rank's other threads wait meanwhile. */
  public static void run(
      RankTeam team, Lifetime container, Path path, Description description, Source source) {
    Save save = new Save(team, path, description);
    try {
      container.exclusively("a save to " + path, () -> save.write(source));
    } finally {
      if (save.draft != null) {
        save.draft.discard();
      }
    }
  }

  private void write(Source source) {
    step(() -> draft = team.rank() == 0 ? Draft.create(path) : null);
    Path file =
        Path.of(team.broadcast(0, Codecs.STRING, draft == null ? "" : draft.file().toString()));
    long cursor =
        team.allocateOn(0, Long.BYTES, "a checkpoint"); // Its barrier ends all operations.
    Runnable freeCursor =
        () -> {
          if (team.rank() == 0) {
            team.memory().free(cursor);
          }
        };
    Agreement.undoingOnRefusal(
        team, () -> step(() -> writeBlocks(file, cursor, source)), freeCursor);
    freeCursor.run();
    List<List<Block>> all = team.gather(0, Codecs.listOf(Codecs.of(Block.class)), own);
    step(
        () ->
            complete(
                all.stream()
                    .flatMap(List::stream)
                    .sorted(Comparator.comparingLong(Block::offset))
                    .toList()));
  }

  private void writeBlocks(Path file, long cursor, Source source) throws IOException {
    try (FileChannel channel = FileChannel.open(file, WRITE)) {
      BlockWriter out =
          new BlockWriter(channel, team.memory(), cursor, dataStart, description.fieldSizes());
      source.writeTo(out);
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
    try (FileChannel channel = FileChannel.open(draft.file(), WRITE)) {
      BlockWriter.write(channel, index.flip(), indexOffset);
      BlockWriter.write(channel, head, 0);
      channel.force(true);
    }
    draft.publish();
  }

  private void step(Failures.Step step) {
    Failures.together(team, "save", path, step);
  }
}
