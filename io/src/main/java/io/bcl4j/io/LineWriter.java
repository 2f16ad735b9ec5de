package io.bcl4j.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.serialization.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Writes the lines of all ranks in rank order. While a rank waits for its turn, it encodes ahead.
 */
final class LineWriter {
  private static final int BLOCK_BYTES = 250 << 10;

  /** A share of the heap, and so much that two ranks mostly work at once. */
  private static final long BLOCKS_AHEAD =
      Math.min(Runtime.getRuntime().maxMemory() / 16, 128 << 20) / BLOCK_BYTES;

  private final Team team;
  private final Output output;
  private final ByteWriter block = new ByteWriter();
  private final List<byte[]> ahead = new ArrayList<>();

  /** How many ranks' turns are over. */
  private int turns;

  LineWriter(Team team, Output output) {
    this.team = team;
    this.output = output;
  }

  /** Collective. A rank whose stream throws still goes through all turns, so that all can throw. */
  void writeInTurn(Stream<String> lines) {
    Throwable thrown = null;
    try {
      lines.sequential().forEach(this::add);
      endBlock();
      awaitTurn();
    } catch (JobFailedException e) {
      throw e;
    } catch (Throwable e) {
      thrown = e;
    }
    passTurnsUpTo(team.size());
    Agreement.rethrow(team, "making the lines of a file", thrown);
  }

  private void add(String line) {
    Objects.requireNonNull(line, "a line is null");
    for (int i = 0; i < line.length(); i++) {
      if (Character.isSurrogate(line.charAt(i))
          && Character.isBmpCodePoint(line.codePointAt(i++))) {
        throw new IllegalArgumentException(
            "a line has half of a surrogate pair, which UTF-8 cannot hold");
      }
    }
    byte[] bytes = line.getBytes(UTF_8);
    block.writeBytes(bytes, 0, bytes.length);
    block.writeByte((byte) '\n');
    if (block.size() >= BLOCK_BYTES) {
      endBlock();
    }
  }

  private void endBlock() {
    if (turns == team.rank() || ahead.size() >= BLOCKS_AHEAD) {
      awaitTurn();
      output.write(block.array(), 0, block.size());
    } else {
      ahead.add(block.toByteArray());
    }
    block.truncate(0);
  }

  private void awaitTurn() {
    passTurnsUpTo(team.rank());
    ahead.forEach(bytes -> output.write(bytes, 0, bytes.length));
    ahead.clear();
  }

  private void passTurnsUpTo(int rank) {
    for (; turns < rank; turns++) {
      output.flush();
    }
  }
}
