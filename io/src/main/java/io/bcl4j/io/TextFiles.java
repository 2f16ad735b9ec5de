package io.bcl4j.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.Team;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Reads the lines of files with all ranks of a team. */
public final class TextFiles {
  private TextFiles() {}

  /**
   * Collective. Returns this rank's share of the lines of some files or pipes, in no particular
   * order. Each line is on exactly one rank. The files may be anything that {@link InputFiles}
   * reads, and their lines end with LF, CR or both.
   *
   * <p>A rank may stop early, or not read at all: the others do not wait for it. It should then
   * close its stream, which may have a file open.
   *
   * @throws UncheckedIOException on all ranks, if a file is missing or of a foreign format. The
   *     stream throws one on the rank that meets damage, or bytes that are not UTF-8.
   */
  public static Stream<String> lines(Team team, List<Path> files) {
    List<String> names =
        files.stream().map(Path::toString).map(name -> name.equals("-") ? "./-" : name).toList();
    try {
      Pass pass = InputFiles.open(team, names, Lines.FORMAT, "").start("");
      return StreamSupport.stream(new LineSource(pass), false).onClose(pass::stop);
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  private static final class LineSource extends Spliterators.AbstractSpliterator<String> {
    private final Pass pass;
    private final Queue<String> ready = new ArrayDeque<>();
    private final Parser parser =
        Lines.parser((_, line, text, from, to) -> ready.add(decode(line, text, from, to)));

    LineSource(Pass pass) {
      super(Long.MAX_VALUE, NONNULL);
      this.pass = pass;
    }

    @Override
    public boolean tryAdvance(Consumer<? super String> action) {
      for (boolean more = true; ready.isEmpty(); ) {
        if (!more) {

          return false;
        }
        more = pass.parseNext(parser);
        if (pass.refusal.exists()) {
          throw new UncheckedIOException(
              pass.refusal.message(), new IOException(pass.refusal.message()));
        }
      }
      action.accept(ready.remove());
      return true;
    }
  }

  private static String decode(long line, byte[] text, int from, int to) throws IOException {
    String decoded = new String(text, from, to - from, UTF_8);
    if (decoded.indexOf('\uFFFD') >= 0) {
      try {
        UTF_8.newDecoder().decode(ByteBuffer.wrap(text, from, to - from));
      } catch (CharacterCodingException e) {
        throw new IOException("line " + line + ": it is not UTF-8. Convert the file with iconv", e);
      }
    }
    return decoded;
  }
}
