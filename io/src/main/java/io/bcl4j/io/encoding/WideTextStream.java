package io.bcl4j.io.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;

/** Converts UTF-16 or UTF-32 to UTF-8, without byte-order marks. A wrong unit becomes U+FFFD. */
final class WideTextStream extends BlockStream {
  private final InputStream wide;
  private final CharsetDecoder decoder;
  private final ByteBuffer input = ByteBuffer.allocate(1 << 16);
  private final CharBuffer characters = CharBuffer.allocate(1 << 16);
  private ByteBuffer output = ByteBuffer.allocate(0);
  private long offset;

  WideTextStream(InputStream wide, Charset charset) {
    super(wide);
    this.wide = wide;
    this.decoder = charset.newDecoder().onMalformedInput(CodingErrorAction.REPLACE);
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
    int count = wide.read(input.array(), input.position(), input.remaining());
    if (count < 0 && input.position() > 0) {
      String name = decoder.charset().name().substring(0, "UTF-16".length());
      throw new DamageException(
          offset, "the file ends inside a " + name + " character. Is it cut short?");
    } else if (count < 0) {
      return false;
    }
    offset += count;
    decoder.decode(input.position(input.position() + count).flip(), characters.clear(), false);
    input.compact();
    output = ByteBuffer.wrap(characters.flip().toString().replace("\uFEFF", "").getBytes(UTF_8));
    return true;
  }
}
