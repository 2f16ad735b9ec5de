package io.bcl4j.examples.bfs;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.Causes;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.examples.sequence.GzipStream;
import io.bcl4j.serialization.Codecs;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.OptionalLong;

/** The edge lists of a job. Rank 0 reads them, so the ranks need not share a disk. */
final class EdgeFiles {
  private static final String STANDARD_INPUT = "-";
  private static final int GZIP_MAGIC = 0x1F8B;
  private static final int UTF_16BE_MARK = 0xFEFF;
  private static final int UTF_16LE_MARK = 0xFFFE;

  interface Sink {
    void edge(long from, long to);
  }

  private interface Step {
    void run(String name) throws IOException;
  }

  private final Team team;
  private final List<String> names;
  private long[] firstVertex = {};

  EdgeFiles(Team team, List<String> names) {
    this.team = team;
    this.names = names;
  }

  /**
   * Collective. Gives all edges to the sink of rank 0.
   *
   * @throws CommandException if an input is missing, which is found before any work, or damaged
   */
  void read(Sink sink) throws CommandException {
    forEachOnRankZero(EdgeFiles::examine);
    forEachOnRankZero(name -> read(name, sink));
  }

  /** Collective. Returns the first vertex of the first edge that was read, if there was one. */
  OptionalLong firstVertex() {
    long[] first = team.broadcast(0, Codecs.LONGS, firstVertex);
    return first.length == 0 ? OptionalLong.empty() : OptionalLong.of(first[0]);
  }

  private void forEachOnRankZero(Step step) throws CommandException {
    String refusal = "";
    for (int i = 0; team.rank() == 0 && i < names.size() && refusal.isEmpty(); i++) {
      String name = names.get(i);
      try {
        step.run(name);
      } catch (IOException e) {
        refusal = (name.equals(STANDARD_INPUT) ? "standard input" : name) + ": " + Causes.of(e);
      } catch (InvalidPathException e) {
        refusal = name + ": " + e.getReason();
      }
    }
    refusal = team.broadcast(0, Codecs.STRING, refusal);
    if (!refusal.isEmpty()) {
      throw new CommandException(CommandException.REFUSED, refusal);
    }
  }

  private static void examine(String name) throws IOException {
    if (name.isEmpty()) {
      throw new IOException("the name of an input is empty");
    } else if (!name.equals(STANDARD_INPUT)
        && Files.readAttributes(Path.of(name), BasicFileAttributes.class).isDirectory()) {
      throw new IOException("is a folder. Name the files in it");
    }
  }

  private void read(String name, Sink sink) throws IOException {
    try (InputStream stored = open(name);
        Reader text = decode(stored)) {
      new EdgeParser(text)
          .parse(
              (from, to) -> {
                if (firstVertex.length == 0) {
                  firstVertex = new long[] {from};
                }
                sink.edge(from, to);
              });
    }
  }

  private static InputStream open(String name) throws IOException {
    if (!name.equals(STANDARD_INPUT)) {
      return Files.newInputStream(Path.of(name));
    }
    return new FilterInputStream(System.in) {
      @Override
      public void close() {}
    };
  }

  /** The first two bytes tell gzip and UTF-16 from UTF-8. */
  private static Reader decode(InputStream stored) throws IOException {
    byte[] head = stored.readNBytes(2);
    PushbackInputStream whole = new PushbackInputStream(stored, 2);
    whole.unread(head);
    return switch (head.length < 2 ? 0 : ((head[0] & 0xFF) << 8) | (head[1] & 0xFF)) {
      case GZIP_MAGIC -> decode(new GzipStream(whole));
      case UTF_16BE_MARK, UTF_16LE_MARK -> new InputStreamReader(whole, UTF_16);
      default -> new InputStreamReader(whole, UTF_8);
    };
  }
}
