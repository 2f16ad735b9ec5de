package io.bcl4j.examples.contigs;

import io.bcl4j.examples.kmer.Kmer;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;

/**
 * Stores {@code length} bases without the high bytes that they leave empty. Smaller keys make
 * smaller buckets, and a lookup reads a whole bucket.
 */
record BasesCodec(int length) implements Codec<Kmer> {
  private static final int BASES_PER_BYTE = 4;

  @Override
  public void encode(Kmer bases, ByteWriter out) {
    out.writeLong(bases.low());
    for (int i = 0; i < highBytes(); i++) {
      out.writeByte((byte) (bases.high() >>> (i * Byte.SIZE)));
    }
  }

  @Override
  public Kmer decode(ByteReader in) {
    long low = in.readLong();
    long high = 0;
    for (int i = 0; i < highBytes(); i++) {
      high |= Byte.toUnsignedLong(in.readByte()) << (i * Byte.SIZE);
    }
    return new Kmer(high, low);
  }

  @Override
  public int fixedSize() {
    return Long.BYTES + highBytes();
  }

  @Override
  public String name() {
    return length + " bases";
  }

  private int highBytes() {
    return Math.ceilDiv(Math.max(0, length - Kmer.MAX_SHORT_K), BASES_PER_BYTE);
  }
}
