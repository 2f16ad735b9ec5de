package io.bcl4j.core.messenger;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.spi.Network;
import io.bcl4j.serialization.LittleEndian;
import java.util.Arrays;

/**
 * Delivers a piece of one unit in one trip instead of two: where a rank is reached by messages, its
 * backend's thread claims the unit and fills it. That halves the time of a lone remote call, in the
 * benchmark {@code tasks}.
 *
 * <pre>
 *   request   0 the piece's mark   8 the piece
 *   reply     0 CLAIMS before      8 PRESSURE
 * </pre>
 */
final class SmallPieces {
  private final GlobalMemory memory;
  private final ServiceMemory calls;
  private final byte[] request = new byte[Long.BYTES + InboxLayout.UNIT_BYTES];
  private final byte[] reply = new byte[2 * Long.BYTES];

  SmallPieces(GlobalMemory memory, ServiceMemory calls) {
    this.memory = memory;
    this.calls = calls;
  }

  /** Lets other ranks deliver to this one's inbox. {@code arrived} must not wait. */
  static void serve(ServiceMemory calls, long inbox, Runnable arrived) {
    GlobalMemory own = calls.exclusive();
    calls.serve(
        inbox,
        (_, request, length, reply, _) -> {
          long claims = own.getAndAdd(inbox + InboxLayout.CLAIMS, 1);
          if (InboxLayout.claimed(claims) < InboxLayout.UNITS) {
            int unit = InboxLayout.tail(claims);
            own.rput(inbox + InboxLayout.unit(unit), request, Long.BYTES, length - Long.BYTES);
            own.store(inbox + InboxLayout.mark(unit), LittleEndian.getLong(request, 0));
            arrived.run();
          }
          reply.writeLong(claims);
          reply.writeLong(own.load(inbox + InboxLayout.PRESSURE));
        });
  }

  /**
   * Offers a piece, and fetches the two words, if it can go this way. It has arrived unless the
   * inbox was full. One thread at a time calls this.
   */
  boolean offer(long inbox, int sender, byte[] bytes, int from, int length, long[] fetched) {
    int rank = GlobalMemory.rankOf(inbox);
    if (length == 0 || length > InboxLayout.UNIT_BYTES || calls.network(rank) != Network.MESSAGES) {
      return false;
    }
    LittleEndian.setLong(request, 0, InboxLayout.word(sender, length));
    System.arraycopy(bytes, from, request, Long.BYTES, length);
    calls.callAsync(inbox, request, Long.BYTES + length, reply, reply.length);
    memory.await(rank);
    Arrays.setAll(fetched, i -> LittleEndian.getLong(reply, i * Long.BYTES));
    return true;
  }
}
