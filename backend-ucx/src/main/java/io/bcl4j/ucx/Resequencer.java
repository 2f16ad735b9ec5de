package io.bcl4j.ucx;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;

/**
 * Numbers the messages to each rank, and hands on those from each rank in their order. UCX promises
 * none for active messages, and with several rails a short one does overtake a long one.
 */
final class Resequencer {
  /** Numbers wrap around here, far above the number of messages in flight to one rank. */
  static final int NUMBERS = 256;

  interface Receiver {
    void receive(int source, MemorySegment message);
  }

  private record Place(int source, byte number) {}

  private final Receiver receiver;
  private final byte[] nextOut;
  private final byte[] nextIn;
  private final Map<Place, byte[]> early = new HashMap<>();

  Resequencer(int ranks, Receiver receiver) {
    this.receiver = receiver;
    this.nextOut = new byte[ranks];
    this.nextIn = new byte[ranks];
  }

  int numberFor(int target) {
    return Byte.toUnsignedInt(nextOut[target]++);
  }

  /** Takes a message whose memory lasts only for this call. */
  void arrived(int source, int number, MemorySegment message) {
    if ((byte) number != nextIn[source]) {
      early.put(new Place(source, (byte) number), message.toArray(JAVA_BYTE));
      return;
    }
    nextIn[source]++;
    receiver.receive(source, message);
    while (!early.isEmpty()) {
      byte[] next = early.remove(new Place(source, nextIn[source]));
      if (next == null) {
        return;
      }
      nextIn[source]++;
      receiver.receive(source, MemorySegment.ofArray(next));
    }
  }
}
