package io.bcl4j.algorithms;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import java.util.function.BiFunction;
import java.util.function.Function;

/** The codec of a value of two parts. */
record PairCodec<P, A, B>(
    Codec<A> firsts,
    Codec<B> seconds,
    Function<P, A> first,
    Function<P, B> second,
    BiFunction<A, B, P> pair)
    implements Codec<P> {
  @Override
  public void encode(P value, ByteWriter out) {
    out.write(firsts, first.apply(value));
    out.write(seconds, second.apply(value));
  }

  @Override
  public P decode(ByteReader in) {
    return pair.apply(in.read(firsts), in.read(seconds));
  }

  @Override
  public int fixedSize() {
    return firsts.fixedSize() < 0 || seconds.fixedSize() < 0
        ? VARIABLE_SIZE
        : firsts.fixedSize() + seconds.fixedSize();
  }

  /** Checkpoints of arrays of entries record this. */
  @Override
  public String name() {
    return "entry<" + firsts.name() + ", " + seconds.name() + ">";
  }
}
