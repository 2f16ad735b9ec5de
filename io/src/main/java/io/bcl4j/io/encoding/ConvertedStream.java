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
 * Converts text to UTF-8, without byte-order marks. What is not in the charset becomes a byte that
 * is not in UTF-8 either, so that the parser, which knows the line, can refuse it.
 */
final class ConvertedStream extends BlockStream {
  private static final int NOT_UTF_8 = 0xFF;
  private final InputStream stored;
  private final CharsetDecoder decoder;
  private final ByteBuffer input = ByteBuffer.allocate(1 << 16);
  private final CharBuffer characters = CharBuffer.allocate(1 << 16);
  private ByteBuffer output = ByteBuffer.allocate(0);
  private long offset;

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
    int count = stored.read(input.array(), input.position(), input.remaining());
    if (count < 0 && input.position() > 0) {
      String name = decoder.charset().name().replaceFirst("[BL]E$", "");
      throw new DamageException(
          offset, "the file ends inside a " + name + " character. Is it cut short?");
    } else if (count < 0) {
      return false;
    }
    offset += count;
    input.position(input.position() + count).flip();
    ByteArrayOutputStream converted = new ByteArrayOutputStream();
    CoderResult result;
    do {
      result = decoder.decode(input, characters.clear(), false);
      converted.writeBytes(characters.flip().toString().replace("\uFEFF", "").getBytes(UTF_8));
      if (result.isError()) {
        converted.write(NOT_UTF_8);
        input.position(input.position() + Math.min(result.length(), unitBytes));
      }
    } while (!result.isUnderflow());
    input.compact();
    output = ByteBuffer.wrap(converted.toByteArray());
    return true;
  }
}
