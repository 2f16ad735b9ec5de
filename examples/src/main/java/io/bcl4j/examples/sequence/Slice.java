package io.bcl4j.examples.sequence;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.function.LongConsumer;

/**
 * The bytes {@code from} to {@code to} of a plain file. They may start and end anywhere, even in
 * the middle of a line.
 *
 * @param start the parser's state at {@code from}
 */
record Slice(Input input, long from, long to, ParserState start) implements Piece {

  @Override
  public void read(int overlap, SequenceSink sink, LongConsumer progress) throws IOException {
    try (FileChannel file = FileChannel.open(input.path())) {
      ParserState end = parse(file, sink, progress);
      Tail tail = new Tail(sink, end.part() == ParserState.Part.FASTQ_QUALITY ? 0 : overlap);
      SequenceParser parser = new SequenceParser(end, tail);
      byte[] block = new byte[BLOCK_BYTES];
      for (long at = to; at < input.size() && tail.wanted > 0; at += block.length) {
        parser.parse(block, 0, fill(file, at, input.size(), block));
      }
      sink.endSequence();
    }
  }

  Slice startingIn(ParserState state) {
    return new Slice(input, from, to, state);
  }

  /** Parses just the slice, and returns the parser's state at its end. */
  ParserState parse(FileChannel file, SequenceSink sink, LongConsumer progress) throws IOException {
    SequenceParser parser = new SequenceParser(start, sink);
    byte[] block = new byte[BLOCK_BYTES];
    for (long at = from; at < to; at += block.length) {
      int count = fill(file, at, to, block);
      parser.parse(block, 0, count);
      progress.accept(count);
    }
    if (to == input.size()) {
      parser.finish();
    }
    return parser.state();
  }

  /**
   * Reads from {@code at} until the block is full or {@code end} is reached, and returns the count.
   */
  static int fill(FileChannel file, long at, long end, byte[] into) throws IOException {
    ByteBuffer block = ByteBuffer.wrap(into, 0, (int) Math.min(into.length, end - at));
    while (block.hasRemaining()) {
      if (file.read(block, at + block.position()) < 0) {
        throw DamageException.atByte(file.size(), "the file shrank while it was being read");
      }
    }
    return block.limit();
  }

  /** Passes on the first few letters after the slice, as long as they continue its sequence. */
  private static final class Tail implements SequenceSink {
    private final SequenceSink sink;
    private int wanted;

    Tail(SequenceSink sink, int wanted) {
      this.sink = sink;
      this.wanted = wanted;
    }

    @Override
    public void append(byte[] letters, int from, int to) {
      int count = Math.min(wanted, to - from);
      if (count > 0) {
        sink.append(letters, from, from + count);
        wanted -= count;
      }
    }

    @Override
    public void endSequence() {
      wanted = 0;
    }
  }
}
