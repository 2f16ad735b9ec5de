package io.bcl4j.core.internal;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;

/**
 * What an allToAll sends through the mailboxes for one pair of ranks: the value itself, or where to
 * fetch it. See {@link DirectValues}.
 */
sealed interface Envelope {
  /** Returns how many rounds the sender needs for its large values, to whichever ranks they go. */
  int rounds();

  /** A value that travels in the envelope. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Inline(int rounds, byte[] value) implements Envelope {}

  /**
   * A value that its receiver fetches.
   *
   * @param window the address of the sender's window
   * @param roundBytes how many bytes of its stream the sender shows in each round
   * @param start where the value starts in that stream
   */
  record Direct(int rounds, long window, int roundBytes, long start, int length)
      implements Envelope {}

  Codec<Envelope> CODEC =
      new Codec<>() {
        @Override
        public void encode(Envelope envelope, ByteWriter out) {
          out.writeInt(envelope.rounds());
          out.writeBoolean(envelope instanceof Direct);
          if (envelope instanceof Direct direct) {
            out.writeLong(direct.window());
            out.writeInt(direct.roundBytes());
            out.writeLong(direct.start());
            out.writeInt(direct.length());
          } else {
            out.write(Codecs.BYTES, ((Inline) envelope).value());
          }
        }

        @Override
        public Envelope decode(ByteReader in) {
          int rounds = in.readInt();
          return in.readBoolean()
              ? new Direct(rounds, in.readLong(), in.readInt(), in.readLong(), in.readInt())
              : new Inline(rounds, Codecs.BYTES.decode(in));
        }
      };
}
