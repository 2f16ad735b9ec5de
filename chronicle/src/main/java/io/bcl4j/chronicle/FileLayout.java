package io.bcl4j.chronicle;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The frame of a Chronicle Map 3 file, as far as it must be checked and mended before Chronicle's
 * recovery may see it. Numbers are little-endian.
 *
 * <pre>
 * header         a checksum, a size word whose top bit is set until the map is made, and the settings as text
 * state          at the next cache line; no checksum covers it
 *                  8 BULKS   16 TIERS_IN_USE   21 SEGMENT_HEADERS (their offset)   25 FILE_SIZE
 * segment headers  8 entries   24 deleted ones
 * first tiers    one for each segment: a hash table, counters, and entries
 * bulks          of overflow tiers, whose counters have   32 entries   36 deleted ones
 * </pre>
 */
final class FileLayout {
  private static final int SIZE_WORD = 8;
  private static final int TEXT = 12;
  private static final int LONGEST_TEXT = 1 << 20;
  private static final int NAME_WITHIN = 128;
  private static final int CACHE_LINE = 64;

  private static final int BULKS = 8;
  private static final int BULKS_BYTES = 3;
  private static final int TIERS_IN_USE = 16;
  private static final int TIERS_BYTES = 5;
  private static final int SEGMENT_HEADERS = 21;
  private static final int FILE_SIZE = 25;

  private static final int SEGMENT_ENTRIES = 8;
  private static final int SEGMENT_DELETED = 24;
  private static final int TIER_ENTRIES = 32;
  private static final int TIER_DELETED = 36;

  private static final int CHUNK_BYTES = 1 << 16;

  private final RandomAccessFile file;
  private final String settings;
  private final long state;
  private final long segmentHeaders;
  private final long bulks;
  private final long firstBulk;

  /** Refuses a file whose frame does not add up. Chronicle would grow it, or read it as empty. */
  FileLayout(RandomAccessFile file) throws IOException {
    this.file = file;
    if (file.length() < NAME_WITHIN || !text(0, NAME_WITHIN).contains("ChronicleMap")) {
      throw new IOException("it is not a Chronicle Map file");
    }
    int length = (int) number(SIZE_WORD, Integer.BYTES);
    if (length < 0) {
      throw new IOException("the program that made it has not finished");
    }
    this.settings = text(TEXT, Math.min(length, LONGEST_TEXT));
    this.state = Math.ceilDiv(TEXT + (long) settings.length(), CACHE_LINE) * CACHE_LINE;
    this.segmentHeaders = number(state + SEGMENT_HEADERS, Integer.BYTES);
    this.bulks = number(state + BULKS, BULKS_BYTES);
    this.firstBulk =
        segmentHeaders
            + setting("actualSegments") * (setting("segmentHeaderSize") + setting("tierSize"));
    long size = number(state + FILE_SIZE, Long.BYTES);
    if (size != firstBulk + bulks * setting("tierBulkSizeInBytes") || size > file.length()) {
      throw damage("the sizes of its parts do not add up to its " + file.length() + " bytes");
    }
  }

  /**
   * Moves the overflow tiers that have entries together, since recovery drops all that follows an
   * empty one. It links them anew from their entries.
   *
   * @return the number of entries that the file states
   */
  long closeGaps() throws IOException {
    long entries = 0;
    for (long segment = 0, count = setting("actualSegments"), step = setting("segmentHeaderSize");
        segment < count;
        segment++) {
      entries += live(segmentHeaders + segment * step, SEGMENT_ENTRIES, SEGMENT_DELETED);
    }
    long table = setting("tierHashLookupOuterSize");
    long used = 0;
    for (long tier = 0, count = bulks * setting("tiersInBulk"); tier < count; tier++) {
      entries += live(overflowTier(tier) + table, TIER_ENTRIES, TIER_DELETED);
      if (!isZero(overflowTier(tier), table)) {
        move(overflowTier(tier), overflowTier(used++), setting("tierSize"));
      }
    }
    file.seek(state + TIERS_IN_USE);
    file.write(
        ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN).putLong(used).array(),
        0,
        TIERS_BYTES);
    return entries;
  }

  private long live(long counters, int entries, int deleted) throws IOException {
    return number(counters + entries, Integer.BYTES) - number(counters + deleted, Integer.BYTES);
  }

  private long overflowTier(long index) throws IOException {
    long inBulk = setting("tiersInBulk");
    return firstBulk
        + index / inBulk * setting("tierBulkSizeInBytes")
        + setting("tierBulkInnerOffsetToTiers")
        + index % inBulk * setting("tierSize");
  }

  private boolean isZero(long from, long length) throws IOException {
    for (long done = 0; done < length; done += CHUNK_BYTES) {
      byte[] chunk = read(from + done, (int) Math.min(CHUNK_BYTES, length - done));
      if (!Arrays.equals(chunk, new byte[chunk.length])) {
        return false;
      }
    }
    return true;
  }

  private void move(long from, long to, long length) throws IOException {
    for (long done = 0; done < length && from != to; done += CHUNK_BYTES) {
      byte[] chunk = read(from + done, (int) Math.min(CHUNK_BYTES, length - done));
      file.seek(to + done);
      file.write(chunk);
    }
  }

  private long setting(String name) throws IOException {
    Matcher found = Pattern.compile("\\b" + name + ": (?:!\\w+ )?(\\d{1,18})\\b").matcher(settings);
    if (!found.find()) {
      throw damage("its header lacks " + name);
    }
    return Long.parseLong(found.group(1));
  }

  private long number(long at, int bytes) throws IOException {
    return ByteBuffer.wrap(Arrays.copyOf(read(at, bytes), Long.BYTES))
        .order(ByteOrder.LITTLE_ENDIAN)
        .getLong();
  }

  private String text(long at, int length) throws IOException {
    return new String(read(at, length), ISO_8859_1);
  }

  private byte[] read(long at, int length) throws IOException {
    if (at < 0 || at + length > file.length()) {
      throw damage("it ends at byte " + file.length());
    }
    byte[] bytes = new byte[length];
    file.seek(at);
    file.readFully(bytes);
    return bytes;
  }

  static IOException damage(String detail) {
    return new IOException("it is damaged or cut short: " + detail);
  }
}
