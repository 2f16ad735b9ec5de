package io.bcl4j.io;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One reading of the inputs by one rank: first its own slices, and then the blocks that are handed
 * out.
 */
final class InputReading implements AutoCloseable {
  final EarliestError refusal;

  private final List<Input> inputs;
  private final Progress progress;
  private final Deque<Slice> slices;
  private final @Nullable BlockQueues queues;
  private @Nullable Blocks open;
  private boolean ended;

  /** Collective. */
  InputReading(InputFiles files, Progress progress) {
    this.refusal = files.refusal;
    this.inputs = files.inputs;
    this.progress = progress;
    this.slices = new ArrayDeque<>(files.slices);
    this.queues =
        files.anyRankStreams ? new BlockQueues(files.team, !files.streamed.isEmpty()) : null;
    if (queues != null && !files.streamed.isEmpty()) {
      new Readers(files, queues.own(), progress).start(files.streamed);
    }
  }

  /** Parses at most one block, and returns whether there may be more. */
  boolean parseNext(Parser parser) {
    if (slices.isEmpty()) {
      BlockQueue.Block block = ended || queues == null ? null : queues.take();
      ended = block == null;
      if (block != null) {
        parseUnlessLate(parser, block);
      }
      return !ended;
    }
    Slice slice = slices.getFirst();
    boolean more = false;
    try {
      if (refusal.precedes(slice.input().index(), slice.start().line())) {
        open = open == null ? slice.open(progress::advance) : open;
        more = open.parseNext(parser);
      }
    } catch (IOException e) {
      refusal.note(slice.input(), (open == null ? slice.start() : open.position()).line(), e);
    }
    if (!more) {
      slices.removeFirst();
      closeSlice();
    }
    return true;
  }

  private void parseUnlessLate(Parser parser, BlockQueue.Block block) {
    Position start = block.start;
    try {
      if (block.kind == BlockQueue.Kind.DAMAGE) {
        throw new IOException(new String(block.text, 0, block.length, StandardCharsets.UTF_8));
      } else if (refusal.precedes(start.input(), start.line())) {
        parser.parse(start, block.text, block.length, block.kind == BlockQueue.Kind.LAST);
      }
    } catch (IOException e) {
      refusal.note(inputs.get(start.input()), start.line(), e);
    }
  }

  /** Takes no more blocks. Unlike {@link #close}, it is not collective. */
  void stop() {
    closeSlice();
    slices.clear();
    ended = true;
    if (queues != null) {
      queues.leave();
    }
  }

  private void closeSlice() {
    try (Blocks _ = open) {
      open = null;
    } catch (IOException _) {
      // It was only read, so nothing is lost.
    }
  }

  @Override
  public void close() {
    closeSlice();
    progress.close();
    if (queues != null) {
      queues.close();
    }
  }
}
