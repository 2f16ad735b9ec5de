package io.bcl4j.io.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * Converts text to UTF-8, without the byte-order marks that start it or a line of joined files.
 * What is not in the charset becomes a byte that is not in UTF-8 either, so that the parser, which
 * knows the line, can refuse it.
 */
final class ConvertedStream extends BlockStream {
  private static final int NOT_UTF_8 = 0xFF;
  private final InputStream stored;
  private final CharsetDecoder decoder;
  private final ByteBuffer input = ByteBuffer.allocate(1 << 16);
  private final CharBuffer characters = CharBuffer.allocate(1 << 16);
  private ByteBuffer output = ByteBuffer.allocate(0);
  private long offset;
  private boolean atLineStart = true;
  private boolean ended;

  /** Only so much is skipped at an error, since a line end may follow half of a character. */
  private final int unitBytes;

  ConvertedStream(InputStream stored, Charset charset) {
    super(stored);
    this.stored = stored;
    this.unitBytes =
        charset.name().contains("UTF-32") ? 4 : charset.name().contains("UTF-16") ? 2 : 1;
    this.decoder = charset.newDecoder();
  }

  @Override
  protected int readSome(byte[] into, int from, int length) throws IOException {
    while (!output.hasRemaining()) {
      if (!convertMore()) {
        return -1;
      }
    }
    int count = Math.min(length, output.remaining());
    output.get(into, from, count);
    return count;
  }

  private boolean convertMore() throws IOException {
    if (ended) {
      return false;
    }
    int count = stored.read(input.array(), input.position(), input.remaining());
    if (count < 0 && input.position() > 0) {
      String name = decoder.charset().name().replaceFirst("[BL]E$", "");
      throw new DamageException(
          offset, "the file ends inside a " + name + " character. Is it cut short?");
    } else if (count < 0) {
      ended = true;
      decoder.decode(input.flip(), characters.clear(), true);
      decoder.flush(characters);
      output = ByteBuffer.wrap(takeCharacters());
      return true;
    }
    offset += count;
    input.position(input.position() + count).flip();
    ByteArrayOutputStream converted = new ByteArrayOutputStream();
    CoderResult result;
    do {
      result = decoder.decode(input, characters.clear(), false);
      converted.writeBytes(takeCharacters());
      if (result.isError()) {
        converted.write(NOT_UTF_8);
        input.position(input.position() + Math.min(result.length(), unitBytes));
      }
    } while (!result.isUnderflow());
    input.compact();
    output = ByteBuffer.wrap(converted.toByteArray());
    return true;
  }

  private byte[] takeCharacters() {
    char[] text = characters.array();
    int kept = 0;
    for (int i = 0; i < characters.position(); i++) {
      if (!atLineStart || text[i] != '\uFEFF') {
        atLineStart = text[i] == '\n' || text[i] == '\r';
        text[kept++] = text[i];
      }
    }
    return new String(text, 0, kept).getBytes(UTF_8);
  }
}
