package io.bcl4j.core.internal;

import io.bcl4j.core.spi.Collectives;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BinaryOperator;

/**
 * The standard collectives. In step k each sends only to the rank 2^k further round the ring, so
 * all share the same log P mailboxes: a dissemination barrier, binomial trees for broadcast,
 * reduction and gather, a doubling scan, and Bruck's algorithms for allGather and allToAll. Only
 * the large values of an allToAll bypass the mailboxes; see {@link DirectValues}.
 */
final class RingCollectives implements Collectives {
  private static final byte[] NOTHING = new byte[0];

  private final RankMemory memory;
  private final Mailboxes mail;
  private final int rank;
  private final int size;
  private final int steps;

  RingCollectives(RankMemory memory, Mailboxes mail, int rank, int size) {
    this.memory = memory;
    this.mail = mail;
    this.rank = rank;
    this.size = size;
    this.steps = MailboxLayout.lanes(size);
  }

  @Override
  public void barrier() {
    for (int step = 0; step < steps; step++) {
      mail.sendAndReceive(step, NOTHING);
    }
  }

  @Override
  public byte[] broadcast(int root, byte[] value) {
    int afterRoot = Math.floorMod(rank - root, size);
    byte[] result = value;
    for (int step = 0; step < steps; step++) {
      int informed = 1 << step;
      if (afterRoot < informed && afterRoot + informed < size) {
        mail.send(step, result);
      } else if (afterRoot >= informed && afterRoot < 2 * informed) {
        result = mail.receive(step);
      }
    }
    return result;
  }

  /** The last rank is the root, as only then do the values arrive in rank order. */
  @Override
  public byte[] allReduce(byte[] value, BinaryOperator<byte[]> operator) {
    return broadcast(size - 1, fold(size - 1, value, operator));
  }

  @Override
  public List<byte[]> gather(int root, byte[] value) {
    byte[] all = fold(root, pack(Codecs.BYTES, List.of(value)), RingCollectives::concatenate);
    if (rank != root) {
      return List.of();
    }
    List<byte[]> values = unpack(Codecs.BYTES, all);
    Collections.rotate(values, root + 1);
    return values;
  }

  /** Returns, on the root, the values combined in ring order with the root's last. */
  private byte[] fold(int root, byte[] value, BinaryOperator<byte[]> operator) {
    int beforeRoot = Math.floorMod(root - rank, size);
    byte[] result = value;
    for (int step = 0; step < steps; step++) {
      if ((beforeRoot & (1 << step)) != 0) {
        mail.send(step, result);
        break;
      } else if (beforeRoot + (1 << step) < size) {
        result = operator.apply(mail.receive(step), result);
      }
    }
    return result;
  }

  @Override
  public byte[] scan(byte[] value, BinaryOperator<byte[]> operator) {
    byte[] result = value;
    for (int step = 0; step < steps; step++) {
      boolean sends = rank + (1 << step) < size;
      if (rank >= 1 << step) {
        byte[] earlier = sends ? mail.sendAndReceive(step, result) : mail.receive(step);
        result = operator.apply(earlier, result);
      } else if (sends) {
        mail.send(step, result);
      }
    }
    return result;
  }

  @Override
  public List<byte[]> allGather(byte[] value) {
    List<byte[]> byDistance = new ArrayList<>(List.of(value));
    for (int step = 0; step < steps; step++) {
      int wanted = Math.min(byDistance.size(), size - byDistance.size());
      byDistance.addAll(swap(step, Codecs.BYTES, byDistance.subList(0, wanted)));
    }
    return inRankOrder(byDistance);
  }

  @Override
  public List<byte[]> allToAll(List<byte[]> values) {
    List<byte[]> byDistance = new ArrayList<>(values);
    Collections.rotate(byDistance, -rank);
    DirectValues direct = new DirectValues(memory, byDistance);
    List<Envelope> envelopes = direct.offer();
    route(envelopes);
    return inRankOrder(direct.fetch(envelopes, this::barrier));
  }

  /**
   * Replaces element d, which is for the rank d above this one, by what the rank d below has sent.
   * It moves in the steps that are the bits of d.
   */
  private void route(List<Envelope> byDistance) {
    for (int step = 0; step < steps; step++) {
      List<Integer> moving = new ArrayList<>();
      for (int distance = 0; distance < size; distance++) {
        if ((distance & (1 << step)) != 0) {
          moving.add(distance);
        }
      }
      List<Envelope> arrived =
          swap(step, Envelope.CODEC, moving.stream().map(byDistance::get).toList());
      for (int i = 0; i < moving.size(); i++) {
        byDistance.set(moving.get(i), arrived.get(i));
      }
    }
  }

  private <T> List<T> swap(int step, Codec<T> codec, List<T> values) {
    return unpack(codec, mail.sendAndReceive(step, pack(codec, values)));
  }

  private static <T> byte[] pack(Codec<T> codec, List<T> values) {
    ByteWriter out = new ByteWriter();
    values.forEach(value -> out.write(codec, value));
    return out.toByteArray();
  }

  private static <T> List<T> unpack(Codec<T> codec, byte[] packed) {
    List<T> values = new ArrayList<>();
    for (ByteReader in = new ByteReader(packed); in.remaining() > 0; ) {
      values.add(codec.decode(in));
    }
    return values;
  }

  /** Element d came from the rank d below this one. */
  private List<byte[]> inRankOrder(List<byte[]> byDistance) {
    Collections.reverse(byDistance);
    Collections.rotate(byDistance, rank + 1);
    return byDistance;
  }

  private static byte[] concatenate(byte[] first, byte[] second) {
    ByteWriter out = new ByteWriter();
    out.writeBytes(first, 0, first.length);
    out.writeBytes(second, 0, second.length);
    return out.toByteArray();
  }
}
