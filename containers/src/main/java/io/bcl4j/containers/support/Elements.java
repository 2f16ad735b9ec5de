package io.bcl4j.containers.support;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.MemorySegment;
import java.util.List;

/**
 * How the elements of a queue or an array sit in slots: as they are if their size is fixed, or else
 * as references to blocks of {@link Slabs}.
 */
public final class Elements<T> {
  private static final List<Codec<?>> BUILT_IN =
      List.of(
          Codecs.BOOLEAN,
          Codecs.BYTE,
          Codecs.SHORT,
          Codecs.CHAR,
          Codecs.INT,
          Codecs.LONG,
          Codecs.FLOAT,
          Codecs.DOUBLE,
          Codecs.STRING,
          Codecs.BOOLEANS,
          Codecs.BYTES,
          Codecs.SHORTS,
          Codecs.CHARS,
          Codecs.INTS,
          Codecs.LONGS,
          Codecs.FLOATS,
          Codecs.DOUBLES);

  private final Codec<T> codec;
  private final String name;
  private final boolean inline;
  private final int slotBytes;

  /** Describes the elements of a codec. */
  public Elements(Codec<T> codec) {
    this.codec = codec;
    this.name = codec.name();
    this.inline = codec.fixedSize() != Codec.VARIABLE_SIZE;
    this.slotBytes = inline ? codec.fixedSize() : Long.BYTES;
    checkLimit(slotBytes);
  }

  /** Returns the codec. */
  public Codec<T> codec() {
    return codec;
  }

  /** Returns the codec's name. */
  public String name() {
    return name;
  }

  /** Returns whether a slot holds its element. */
  public boolean inline() {
    return inline;
  }

  /**
   * Returns whether the codec is one of the library's for a primitive type, an array of one, or
   * text.
   */
  public boolean runsNoUserCode() {

    return BUILT_IN.contains(codec);
  }

  /** Returns the size of a slot. */
  public int slotBytes() {
    return slotBytes;
  }

  /** Appends an element's bytes, and returns their number. */
  public int encode(T element, ByteWriter out) {
    int start = out.size();
    out.write(codec, element);
    checkLimit(out.size() - start);
    return out.size() - start;
  }

  /** Decodes an element. */
  public T decode(ByteReader in, byte[] bytes, int at, int length) {
    return codec.decode(in.reset(bytes, at, length));
  }

  /** Reads the block behind a reference, which nobody may free meanwhile. */
  public static byte[] fetch(GlobalMemory memory, Slabs slabs, long reference) {
    byte[] bytes = new byte[SlabLayout.length(reference)];
    memory.rget(slabs.address(reference), bytes, 0, bytes.length);
    return bytes;
  }

  /** Throws unless the elements are those of one of the primitive codecs. */
  @SuppressWarnings("ReferenceEquality") // Each primitive codec exists once.
  public void require(Codec<?> primitive) {
    if (codec != primitive) {
      throw notOfType(primitive);
    }
  }

  private UnsupportedOperationException notOfType(Codec<?> primitive) {
    return new UnsupportedOperationException(
        "this needs elements of type " + primitive.name() + ", but they are " + name);
  }

  /** Throws unless the elements can be seen as memory. */
  public void requireInline() {
    if (!inline || slotBytes == 0) {
      throw new UnsupportedOperationException(
          "only elements of a fixed size can be used as a MemorySegment, but these are " + name);
    }
  }

  /** Returns how many elements a segment holds. */
  public long count(MemorySegment segment) {
    requireInline();
    if (segment.byteSize() % slotBytes != 0) {
      throw new IllegalArgumentException(
          "a segment of %d bytes does not hold whole elements of %d"
              .formatted(segment.byteSize(), slotBytes));
    }
    return segment.byteSize() / slotBytes;
  }

  /** Returns how many slots make a transfer of a handy size. */
  public int batchSlots() {
    return Math.max((1 << 20) / Math.max(slotBytes, 1), 1);
  }

  private static void checkLimit(int bytes) {
    if (bytes > Slabs.LARGEST_VALUE) {
      throw new IllegalArgumentException(
          "an element may take 256 MB, but this one takes " + bytes + " bytes");
    }
  }
}
