package io.bcl4j.containers.table;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;

/** A map's operations on {@code long}s. */
public record LongOps(MapAccess access) {
  /** Runs a request. {@code expected} counts only if its kind has a use for it. */
  public Request run(Workspace work, int kind, long key, long value, long expected) {
    byte[] bytes = work.bytes(3 * Long.BYTES);
    LittleEndian.setLong(bytes, 0, key);
    LittleEndian.setLong(bytes, Long.BYTES, value);
    LittleEndian.setLong(bytes, 2 * Long.BYTES, expected);
    int valueLength = (kind & Request.STORES) == 0 ? 0 : Long.BYTES;
    int expectedLength = (kind & Request.IF_EQUAL) == 0 ? 0 : Long.BYTES;
    return access
        .table()
        .run(work.request.set(kind, bytes, 0, Long.BYTES, valueLength, expectedLength), work);
  }

  /** Returns a key's value, or {@code absent}. */
  public long get(Workspace work, long key, long absent) {
    return old(run(work, Request.GET, key, 0, 0), absent);
  }

  /** Does {@link Request#PUT} or {@link Request#ADD}, and returns the old value or 0. */
  public long update(Workspace work, int kind, long key, long operand) {
    return old(run(work, kind | Request.WANTS_OLD, key, operand, 0), 0);
  }

  private static long old(Request done, long absent) {
    return done.found ? LittleEndian.getLong(done.old, 0) : absent;
  }

  /**
   * Does {@link Request#GET} for each key, into {@code values}, or {@link Request#PUT} from there.
   */
  public void runAll(int kind, long[] keys, long[] values, long absent) {
    access.runAll(
        kind,
        new MapAccess.Items() {
          private int written;
          private int taken;

          @Override
          public boolean hasNext() {
            return written < keys.length;
          }

          @Override
          public int writeNext(ByteWriter out) {
            out.writeLong(keys[written]);
            if (kind != Request.GET) {
              out.writeLong(values[written]);
            }
            written++;
            return Long.BYTES;
          }

          @Override
          public void take(Request done, ByteReader in) {
            if (kind == Request.GET) {
              values[taken++] = old(done, absent);
            }
          }
        });
  }
}
