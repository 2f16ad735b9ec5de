package io.bcl4j.io.encoding;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * Unpacks the members of a gzip file (RFC 1952), one after the other.
 *
 * <p>{@link java.util.zip.GZIPInputStream} takes a damaged header of a later member for the end of
 * the file, which would lose data in silence. Here every byte must belong to a whole member.
 */
final class GzipStream extends BlockStream {
  private static final int MAGIC = 0x8B1F;
  private static final int DEFLATE = 8;
  private static final int HAS_HEADER_CRC = 2;
  private static final int HAS_EXTRA = 4;
  private static final int HAS_NAME = 8;
  private static final int HAS_COMMENT = 16;
  private static final int RESERVED_FLAGS = 0xE0;
  private static final int TIME_AND_SYSTEM_BYTES = 6;
  private static final int BGZIP_FIELD = 'B' | ('C' << 8);

  private final InputStream packed;
  private final boolean endOfFile;
  private final ByteBuffer input = ByteBuffer.allocate(1 << 16).limit(0);
  private final Inflater inflater = new Inflater(true);
  private final CRC32 checksum = new CRC32();
  private long inputOffset;
  private long memberOffset;
  private boolean inMember;
  private boolean bgzip;

  /** Unpacks a stream, and closes it with itself. It may be a part of a file, or reach its end. */
  GzipStream(InputStream packed, boolean endOfFile) {
    super(packed);
    this.endOfFile = endOfFile;
    this.packed = packed;
  }

  @Override
  protected int readSome(byte[] into, int from, int length) throws IOException {
    while (inMember || startMember()) {
      int count = inflate(into, from, length);
      if (count > 0) {
        return count;
      }
      if (inflater.finished()) {
        endMember();
      } else {
        requireInput();
      }
    }
    return -1;
  }

  private boolean startMember() throws IOException {
    if (!hasInput()) {
      if (endOfFile && bgzip && inflater.getBytesWritten() > 0) {
        throw new DamageException(offset(), "the end mark of bgzip is missing. Is it cut short?");
      }
      return false;
    }
    memberOffset = offset();
    if (readNumber(1) != (MAGIC & 0xFF) || readNumber(1) != MAGIC >> 8) {
      throw new DamageException(memberOffset, "the gzip data is followed by something else");
    }
    int method = readNumber(1);
    int flags = readNumber(1);
    if (method != DEFLATE || (flags & RESERVED_FLAGS) != 0) {
      throw corrupt("bad header");
    }
    skipBytes(TIME_AND_SYSTEM_BYTES);
    bgzip = (flags & HAS_EXTRA) != 0 && readExtraField() == BGZIP_FIELD;
    for (int texts = Integer.bitCount(flags & (HAS_NAME | HAS_COMMENT)); texts > 0; ) {
      texts -= readNumber(1) == 0 ? 1 : 0;
    }
    skipBytes((flags & HAS_HEADER_CRC) != 0 ? Short.BYTES : 0);
    inflater.reset();
    checksum.reset();
    inMember = true;
    return true;
  }

  /** Returns the identifier of the first subfield, or 0. */
  private int readExtraField() throws IOException {
    int length = readNumber(Short.BYTES);
    int identifierBytes = Math.min(length, Short.BYTES);
    int identifier = readNumber(identifierBytes);
    skipBytes(length - identifierBytes);
    return identifier;
  }

  private int inflate(byte[] into, int from, int length) throws DamageException {
    try {
      inflater.setInput(input);
      int count = inflater.inflate(into, from, length);
      checksum.update(into, from, count);
      return count;
    } catch (DataFormatException e) {
      throw corrupt(String.valueOf(e.getMessage()));
    }
  }

  private void endMember() throws IOException {
    if (readNumber(Integer.BYTES) != (int) checksum.getValue()) {
      throw corrupt("wrong checksum");
    }
    if (readNumber(Integer.BYTES) != (int) inflater.getBytesWritten()) {
      throw corrupt("wrong length");
    }
    inMember = false;
  }

  private int readNumber(int bytes) throws IOException {
    int number = 0;
    for (int i = 0; i < bytes; i++) {
      requireInput();
      number |= Byte.toUnsignedInt(input.get()) << (Byte.SIZE * i);
    }
    return number;
  }

  private void skipBytes(int count) throws IOException {
    for (int i = 0; i < count; i++) {
      readNumber(1);
    }
  }

  private void requireInput() throws IOException {
    if (!hasInput()) {
      throw new DamageException(offset(), "the file ends inside the gzip data. Is it cut short?");
    }
  }

  private boolean hasInput() throws IOException {
    if (!input.hasRemaining()) {
      inputOffset += input.limit();
      input.clear().limit(Math.max(0, packed.read(input.array())));
    }
    return input.hasRemaining();
  }

  private long offset() {
    return inputOffset + input.position();
  }

  private DamageException corrupt(String detail) {
    return new DamageException(
        memberOffset, "the gzip data that starts here is corrupt (" + detail + ")");
  }

  @Override
  public void close() throws IOException {
    inflater.end();
    super.close();
  }
}
