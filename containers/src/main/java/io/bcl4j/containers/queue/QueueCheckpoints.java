package io.bcl4j.containers.queue;

import io.bcl4j.containers.checkpoint.BlockReader;
import io.bcl4j.containers.checkpoint.BlockWriter;
import io.bcl4j.containers.checkpoint.Description;
import io.bcl4j.containers.checkpoint.Description.CodecId;
import io.bcl4j.containers.checkpoint.Description.Kind;
import io.bcl4j.containers.checkpoint.Load;
import io.bcl4j.containers.checkpoint.Save;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Operation;
import io.bcl4j.serialization.Codec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;

/** Saves and loads a queue's elements, oldest first. The host does the reading and writing. */
public final class QueueCheckpoints {
  private QueueCheckpoints() {}

  /** Collective. */
  public static void save(QueueOperations<?> queue, Path path) {
    List<CodecId> codecs = List.of(CodecId.of(queue.elements.codec()));
    Save.run(
        queue.container,
        path,
        ring -> Description.of(Kind.QUEUE, codecs, ring.capacity),
        QueueCheckpoints::write);
  }

  private static void write(Ring ring, BlockWriter out) throws IOException {
    try (SlotBuffer buffer = SlotBuffer.of(Operation.begin())) {
      if (ring.isHere()) {
        new Contents(ring, buffer).forEach(element -> write(element, out));
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private static void write(byte[] element, BlockWriter out) {
    try {
      out.field(0, element, 0, element.length);
      out.endItems(1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Collective. {@code create} makes the empty queue of a capacity. */
  public static <T> QueueOperations<T> load(
      Team team, Codec<T> codec, Path path, LongFunction<QueueOperations<T>> create) {
    return Load.run(
        team,
        path,
        Kind.QUEUE,
        List.of(CodecId.of(codec)),
        load -> {
          load.require(load.parameter(0) >= Math.max(load.items(), 1));
          QueueOperations<T> queue = create.apply(load.parameter(0));
          load.fill(
              queue.container, () -> load.readOn(queue.host(), block -> push(block, queue.ring())));
          return queue;
        });
  }

  private static void push(BlockReader block, Ring ring) throws IOException {
    for (int i = 0; i < block.items(); i++) {
      int length = block.next(0);
      QueueOperations.restore(
          ring, Arrays.copyOfRange(block.bytes(), block.at(), block.at() + length));
    }
  }
}
