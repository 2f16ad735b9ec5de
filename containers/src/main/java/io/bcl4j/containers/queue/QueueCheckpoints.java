package io.bcl4j.containers.queue;

import io.bcl4j.containers.checkpoint.BlockReader;
import io.bcl4j.containers.checkpoint.BlockWriter;
import io.bcl4j.containers.checkpoint.Description;
import io.bcl4j.containers.checkpoint.Description.CodecId;
import io.bcl4j.containers.checkpoint.Description.Kind;
import io.bcl4j.containers.checkpoint.Load;
import io.bcl4j.containers.checkpoint.Save;
import io.bcl4j.core.Team;
import io.bcl4j.core.internal.RankTeam;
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
  public static void save(QueueState<?> queue, Path path) {
    Description description =
        Description.of(Kind.QUEUE, List.of(CodecId.of(queue.elements().codec())), queue.capacity());
    Save.run(queue.team(), queue.lifetime(), path, description, out -> write(queue, out));
  }

  private static void write(QueueState<?> queue, BlockWriter out) throws IOException {
    if (queue.team().rank() != queue.host()) {
      return;
    }
    try {
      queue.contents().forEach(new Cargo(), element -> write(element, out));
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
  public static <T> QueueState<T> load(
      Team team, Codec<T> codec, Path path, LongFunction<QueueState<T>> create) {
    return Load.run(
        RankTeam.of(team),
        path,
        Kind.QUEUE,
        List.of(CodecId.of(codec)),
        load -> {
          load.require(load.parameter(0) >= Math.max(load.items(), 1));
          QueueState<T> queue = create.apply(load.parameter(0));
          load.fill(() -> load.readOn(queue.host(), block -> push(block, queue)), queue::close);
          return queue;
        });
  }

  private static void push(BlockReader block, QueueState<?> queue) throws IOException {
    QueueAccess<?> pushes = queue.in(QueueState.Mode.PUSHES);
    Cargo cargo = new Cargo();
    for (int i = 0; i < block.items(); i++) {
      int length = block.next(0);
      pushes.restore(cargo, Arrays.copyOfRange(block.bytes(), block.at(), block.at() + length));
    }
  }
}
