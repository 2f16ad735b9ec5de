package io.bcl4j.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** One rank's lines of some inputs, decoded a block at a time. */
final class LineReader<T> extends Spliterators.AbstractSpliterator<T> {
  /** Makes an element of the stream. */
  interface Maker<T> {
    T make(int input, long number, String text);
  }

  private final InputReading pass;
  private final Queue<T> ready = new ArrayDeque<>();
  private final Parser parser;

  private LineReader(InputReading pass, Charset charset, Maker<T> maker) {
    super(Long.MAX_VALUE, NONNULL);
    this.pass = pass;
    this.parser =
        Lines.parser(
            (input, line, text, from, to) ->
                ready.add(maker.make(input, line, decode(line, text, from, to, charset))));
  }

  /** Collective. */
  static <T> Stream<T> stream(Team team, List<Path> files, Charset charset, Maker<T> maker) {
    Agreement.same(team, "lines in " + charset);
    try {
      InputReading pass =
          InputFiles.open(
                  team, files.stream().map(LineReader::nameOf).toList(), Lines.FORMAT, "", charset)
              .start("");
      return StreamSupport.stream(new LineReader<>(pass, charset, maker), false)
          .onClose(pass::stop);
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }

  /** A path is always a file, and never standard input or output. */
  static String nameOf(Path file) {
    return file.toString().equals("-") ? "./-" : file.toString();
  }

  @Override
  public boolean tryAdvance(Consumer<? super T> action) {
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

  /** The text has been converted, and has a wrong byte wherever the file had one. */
  private static String decode(long line, byte[] text, int from, int to, Charset named)
      throws IOException {
    String decoded = new String(text, from, to - from, UTF_8);
    if (decoded.indexOf('\uFFFD') >= 0) {
      try {
        UTF_8.newDecoder().decode(ByteBuffer.wrap(text, from, to - from));
      } catch (CharacterCodingException e) {
        throw new IOException(
            "line %d: it is not %s (or, after a byte-order mark, that mark's charset). Pass the charset that the file is in, or convert it with iconv"
                .formatted(line, named),
            e);
      }
    }
    return decoded;
  }
}
