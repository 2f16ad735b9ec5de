package io.bcl4j.numeric.tiles;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;

/**
 * An item in the checkpoint of a matrix or a grid: some values, and numbers that say where they go.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Part(long[] places, double[] values) {
  /** How many values one has at most. */
  public static final int VALUES = Tiles.AT_ONCE;

  /** Their codec. Its name tells the kinds of checkpoint apart. */
  public record Named(String name) implements Codec<Part> {
    @Override
    public void encode(Part part, ByteWriter out) {
      out.write(Codecs.LONGS, part.places());
      out.write(Codecs.DOUBLES, part.values());
    }

    @Override
    public Part decode(ByteReader in) {
      return new Part(in.read(Codecs.LONGS), in.read(Codecs.DOUBLES));
    }
  }
}
