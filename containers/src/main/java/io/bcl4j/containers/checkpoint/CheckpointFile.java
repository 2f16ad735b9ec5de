package io.bcl4j.containers.checkpoint;

import io.bcl4j.serialization.ByteReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/**
 * An open checkpoint whose header and index have been checked. No length is used before a checksum
 * has vouched for it and it has been found to fit the file.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer is from FileLayout.buffer.
final class CheckpointFile implements AutoCloseable {
  final Description description;

  /** In the order of their items. */
  final List<Block> blocks = new ArrayList<>();

  /** Differs between checkpoints. */
  final int fingerprint;

  private final OpenFile file;
  private final long size;

  private CheckpointFile(OpenFile file) throws IOException {
    this.file = file;
    this.size = file.size();
    ByteBuffer header = readHeader();
    this.fingerprint = header.getInt(FileLayout.HEADER_CRC);
    long indexOffset = header.getLong(FileLayout.INDEX_OFFSET);
    long indexBytes = (long) header.getInt(FileLayout.BLOCKS) * FileLayout.INDEX_ENTRY_BYTES;
    int described = header.getInt(FileLayout.DESCRIPTION_BYTES);
    require(
        indexOffset >= 0 && indexBytes >= 0 && indexBytes < Integer.MAX_VALUE - 8, "its header");
    if (size - indexBytes != indexOffset) {
      throw new IOException(
          "it %s: it has %d bytes, and should have %s."
              .formatted(
                  size - indexBytes < indexOffset ? "is cut short" : "has bytes after its end",
                  size,
                  Long.toUnsignedString(indexOffset + indexBytes)));
    }
    require(described >= 0 && described <= FileLayout.LARGEST_DESCRIPTION, "its header");
    int dataStart = FileLayout.padded(FileLayout.HEADER_BYTES + described);
    byte[] text =
        read(
                FileLayout.HEADER_BYTES,
                dataStart - FileLayout.HEADER_BYTES,
                header.getInt(FileLayout.DESCRIPTION_CRC),
                "its description")
            .array();
    try {
      this.description = Description.decode(new ByteReader().reset(text, 0, described));
    } catch (IllegalArgumentException e) {
      throw new IOException("it is damaged: its description has " + e.getMessage(), e);
    }
    readIndex(
        read(indexOffset, (int) indexBytes, header.getInt(FileLayout.INDEX_CRC), "its index"),
        dataStart,
        indexOffset);
  }

  static CheckpointFile open(Path path) throws IOException {
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new IOException("it is a folder or a device, not a bcl4j checkpoint.");
    }
    OpenFile file = OpenFile.toRead(path);
    try {
      return new CheckpointFile(file);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private ByteBuffer readHeader() throws IOException {
    ByteBuffer header = read(0, (int) Math.min(size, FileLayout.HEADER_BYTES));
    int compared = Math.min(header.capacity(), FileLayout.VERSION);
    if (size == 0 || !Arrays.equals(header.array(), 0, compared, FileLayout.magic(), 0, compared)) {
      throw new IOException(size == 0 ? "it is empty." : "it is not a bcl4j checkpoint.");
    }
    if (size >= FileLayout.HEADER_CRC && header.getInt(FileLayout.VERSION) > FileLayout.CURRENT) {
      throw new IOException(
          "it has format %d, and this release reads up to format %d. Use a newer bcl4j."
              .formatted(header.getInt(FileLayout.VERSION), FileLayout.CURRENT));
    }
    if (size < FileLayout.HEADER_BYTES) {
      throw new IOException("it is cut short: it has only " + size + " bytes.");
    }
    int crc = FileLayout.crc(header.array(), FileLayout.DESCRIPTION_BYTES, FileLayout.HEADER_BYTES);
    require(
        header.getInt(FileLayout.VERSION) > 0 && crc == header.getInt(FileLayout.HEADER_CRC),
        "its header");
    return header;
  }

  private void readIndex(ByteBuffer index, long dataStart, long dataEnd) throws IOException {
    long least =
        Arrays.stream(description.fieldSizes()).mapToLong(n -> n < 0 ? Integer.BYTES : n).sum();
    long offset = dataStart;
    while (index.hasRemaining()) {
      Block block = Block.read(index, offset);
      require(
          block.items() > 0
              && block.bytes() >= block.items() * least
              && block.bytes() <= FileLayout.LARGEST_BLOCK,
          "its index");
      offset += FileLayout.padded(block.bytes());
      blocks.add(block);
    }
    require(offset == dataEnd, "its index");
    if (!Set.of(Description.Kind.MAP, Description.Kind.MULTIMAP, Description.Kind.ITEMS)
        .contains(description.kind())) {
      blocks.sort(Comparator.comparingLong(Block::first));
      long next = 0;
      for (Block block : blocks) {
        require(block.first() == next, "its index");
        next += block.items();
      }
    }
  }

  long items() {
    return blocks.stream().mapToLong(Block::items).sum();
  }

  byte[] read(Block block) throws IOException {
    String what = "the block at byte " + block.offset();
    return read(block.offset(), FileLayout.padded(block.bytes()), block.crc(), what).array();
  }

  private ByteBuffer read(long offset, int bytes, int crc, String what) throws IOException {
    require(bytes <= size - offset, what);
    ByteBuffer buffer = read(offset, bytes);
    if (FileLayout.crc(buffer.array(), 0, bytes) != crc) {
      throw new IOException("it is damaged: " + what + " does not match its checksum.");
    }
    return buffer;
  }

  private ByteBuffer read(long offset, int bytes) throws IOException {
    ByteBuffer buffer = FileLayout.buffer(bytes);
    file.read(offset, buffer.array());
    return buffer;
  }

  static void require(boolean sound, String what) throws IOException {
    if (!sound) {
      throw new IOException("it is damaged in " + what + ".");
    }
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException ignored) {
      // It was only read.
    }
  }
}
