package io.bcl4j.containers.checkpoint;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Hashes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What a checkpoint holds.
 *
 * @param kind the kind of container
 * @param hash the name of the hash function
 * @param codecs the codecs that users named
 * @param parameters numbers whose meaning the kind gives
 */
public record Description(Kind kind, String hash, List<CodecId> codecs, List<Long> parameters) {
  /** The kinds, with the names that files give them. */
  public enum Kind {
    /** An item is a key and a value. */
    MAP("map", 2, 0),
    /** Parameters: the length; the block length, or 0 for even blocks; the host, or -1. */
    ARRAY("array", 1, 3),
    /** An item is a word. Parameters: the number of words, and of probes. */
    BLOOM_FILTER("bloom filter", 1, 2),
    /** Parameter: the capacity. */
    QUEUE("queue", 1, 1),
    /** An item is a key and a run of its values. Parameter: the number of keys. */
    MULTIMAP("multimap", 2, 1),
    /** Its codec tells what the items and the parameters mean. */
    ITEMS("items", 1, 8);

    final String title;
    final int codecs;
    final int parameters;

    Kind(String title, int codecs, int parameters) {
      this.title = title;
      this.codecs = codecs;
      this.parameters = parameters;
    }
  }

  /** A codec's name, and its fixed size or -1. */
  public record CodecId(String name, int size) {
    /** Describes a codec. */
    public static CodecId of(Codec<?> codec) {
      return new CodecId(codec.name(), codec.fixedSize());
    }
  }

  /** Describes a container of this release. */
  public static Description of(Kind kind, List<CodecId> codecs, long... parameters) {
    return new Description(kind, Hashes.name(), codecs, Arrays.stream(parameters).boxed().toList());
  }

  /** Returns the sizes of an item's fields, with -1 for those that have a length before them. */
  int[] fieldSizes() {
    return switch (kind) {
      case BLOOM_FILTER -> new int[] {Long.BYTES};
      case MULTIMAP -> new int[] {codecs.getFirst().size(), Codec.VARIABLE_SIZE};
      case MAP, ARRAY, QUEUE, ITEMS -> codecs.stream().mapToInt(CodecId::size).toArray();
    };
  }

  byte[] encode() {
    ByteWriter out = new ByteWriter();
    out.writeString(kind.title);
    out.writeString(hash);
    for (CodecId codec : codecs) {
      out.writeString(codec.name());
      out.writeInt(codec.size());
    }
    parameters.forEach(out::writeLong);
    return out.toByteArray();
  }

  /** Throws {@link IllegalArgumentException} if the bytes are no description. */
  static Description decode(ByteReader in) {
    String title = in.readString();
    Kind kind =
        Arrays.stream(Kind.values())
            .filter(known -> known.title.equals(title))
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("an unknown kind of container"));
    String hash = in.readString();
    List<CodecId> codecs = new ArrayList<>();
    while (codecs.size() < kind.codecs) {
      codecs.add(new CodecId(in.readString(), in.readInt()));
    }
    List<Long> parameters = new ArrayList<>();
    while (parameters.size() < kind.parameters) {
      parameters.add(in.readLong());
    }
    return new Description(kind, hash, codecs, parameters);
  }
}
