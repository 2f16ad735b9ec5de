package io.bcl4j.tasks;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.MessageChannel;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import java.util.List;

/**
 * The messages between the members' {@link Dispatcher}s.
 *
 * <pre>
 *   0 KIND   1 SENDER   5 LENGTH of the rest, which is for
 *   DEFINE          a description; see Definitions. It comes before any message that needs it
 *   TASK, STOLEN    the scope, depth, credit, number of the call; the lambda
 *   RESULT          the number of the call; a failure, or else the result
 *   ACKNOWLEDGEMENT         the scope, depth, credit, tasks that have ended; unlisted failures, and the others
 *   IDLE            nothing
 * </pre>
 */
final class Wire implements MessageChannel.Receiver {
  private static final byte DEFINE = 0;
  private static final byte TASK = 1;
  private static final byte STOLEN = 2;
  private static final byte RESULT = 3;
  private static final byte ACKNOWLEDGEMENT = 4;
  private static final byte IDLE = 5;

  private static final int HEADER_BYTES = 9;
  private static final int TASK_BYTES = 24;
  private static final int MESSAGES_AT_ONCE = 64;

  /** Takes what arrives, on the service thread. */
  interface Listener {
    void task(PendingTask pending, boolean stolen);

    void result(long call, byte[] outcome);

    void acknowledgement(TerminationDetector.Acknowledgement acknowledgement);

    void idle(int member);
  }

  final MessageChannel channel;

  private final int self;
  private final Definitions definitions;
  private final TerminationDetector detector;
  private final Listener listener;
  private final ByteReader in = new ByteReader();

  /** How many descriptions each member has been sent. The channel's lock guards it. */
  private final int[] described;

  Wire(Team team, Definitions definitions, TerminationDetector detector, Listener listener) {
    this.channel = new MessageChannel(team, "Tasks", MessageChannel.Delivery.SERVICE, this);
    this.self = team.rank();
    this.definitions = definitions;
    this.detector = detector;
    this.listener = listener;
    this.described = new int[team.size()];
  }

  void sendTask(
      int member,
      boolean stolen,
      long scope,
      int depth,
      int credit,
      long call,
      byte[] lambda,
      int length) {
    channel.lock();
    try {
      ByteWriter out = start(member, stolen ? STOLEN : TASK, TASK_BYTES + length);
      out.writeLong(scope);
      out.writeInt(depth);
      out.writeInt(credit);
      out.writeLong(call);
      out.writeBytes(lambda, 0, length);
    } finally {
      channel.unlock();
    }
  }

  /** Takes the number of the call, and the outcome after it. */
  void sendResult(int member, ByteWriter body) {
    send(member, RESULT, body);
  }

  void sendAcknowledgement(TerminationDetector.Acknowledgement acknowledgement) {
    ByteWriter body = new ByteWriter();
    body.writeLong(acknowledgement.scope);
    body.writeInt(acknowledgement.depth);
    body.writeInt(acknowledgement.credit);
    body.writeInt(acknowledgement.ended);
    body.writeLong(acknowledgement.unlisted);
    Failure.write(acknowledgement.failures, body);
    send(acknowledgement.member, ACKNOWLEDGEMENT, body);
  }

  void sendIdle(int member) {
    send(member, IDLE, new ByteWriter());
  }

  private void send(int member, byte kind, ByteWriter body) {
    channel.lock();
    try {
      start(member, kind, body.size()).writeBytes(body.array(), 0, body.size());
    } finally {
      channel.unlock();
    }
  }

  private ByteWriter start(int member, byte kind, int length) {
    for (List<byte[]> all = definitions.all();
        described[member] < all.size();
        described[member]++) {
      byte[] description = all.get(described[member]);
      header(member, DEFINE, description.length).writeBytes(description, 0, description.length);
    }
    return header(member, kind, length);
  }

  private ByteWriter header(int member, byte kind, int length) {
    ByteWriter out = channel.batch(member);
    out.writeByte(kind);
    out.writeInt(self);
    out.writeInt(length);
    return out;
  }

  @Override
  public int receive(byte[] batch, int from, int to) {
    int at = from;
    for (int left = MESSAGES_AT_ONCE; left > 0 && at < to; left--) {
      byte kind = in.reset(batch, at, HEADER_BYTES).readByte();
      int sender = in.readInt();
      int length = in.readInt();
      in.reset(batch, at + HEADER_BYTES, length);
      at += HEADER_BYTES + length;
      switch (kind) {
        case DEFINE -> definitions.learn(rest());
        case TASK, STOLEN ->
            listener.task(
                detector.arrive(
                    sender, in.readLong(), in.readInt(), in.readInt(), in.readLong(), rest()),
                kind == STOLEN);
        case RESULT -> listener.result(in.readLong(), rest());
        case ACKNOWLEDGEMENT -> listener.acknowledgement(readAcknowledgement(sender));
        default -> listener.idle(sender);
      }
    }
    return at;
  }

  private TerminationDetector.Acknowledgement readAcknowledgement(int sender) {
    TerminationDetector.Acknowledgement acknowledgement =
        new TerminationDetector.Acknowledgement(sender, in.readLong(), in.readInt());
    acknowledgement.credit = in.readInt();
    acknowledgement.ended = in.readInt();
    acknowledgement.unlisted = in.readLong();
    acknowledgement.failures = Failure.read(in);
    return acknowledgement;
  }

  private byte[] rest() {
    byte[] bytes = new byte[in.remaining()];
    in.readBytes(bytes, 0, bytes.length);
    return bytes;
  }
}
