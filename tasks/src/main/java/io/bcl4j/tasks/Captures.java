package io.bcl4j.tasks;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Capturable;
import io.bcl4j.core.kit.Handle;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Hashes;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a task and all that it has captured into bytes, and back. Each value starts with a byte for
 * its kind.
 */
final class Captures {
  /** As a target: whichever member takes the task. */
  static final int ANY_RANK = -1;

  private static final byte NULL = 0;
  private static final byte SHAPED = 1;
  private static final byte HANDLE = 2;
  private static final byte LIST = 3;
  private static final byte SET = 4;
  private static final byte MAP = 5;
  private static final byte OPTIONAL = 6;
  private static final byte LONG = 7;
  private static final byte INT = 8;
  private static final byte GIVEN_CODEC = 9;

  private static final int DEEPEST = 256;

  final Definitions definitions;
  private final Team team;

  Captures(Team team, Definitions definitions) {
    this.team = team;
    this.definitions = definitions;
  }

  /** Appends a value that goes to a member. */
  void write(@Nullable Object value, int target, ByteWriter out) {
    write(value, target, out, 0);
  }

  private void write(@Nullable Object value, int target, ByteWriter out, int depth) {
    if (depth > DEEPEST) {
      throw new IllegalArgumentException(
          "what a task captures may nest " + DEEPEST + " deep. Does it contain itself?");
    }
    switch (value) {
      case null -> out.writeByte(NULL);
      case Long number -> tagged(LONG, out).writeLong(number);
      case Integer number -> tagged(INT, out).writeInt(number);
      case Capturable shared -> writeHandle(shared.handle(), shared, target, out);
      case Team members -> writeHandle(Handle.of(members), members, target, out);
      case SortedSet<?> set when set.comparator() != null -> throw ownEquality(set);
      case SortedMap<?, ?> map when map.comparator() != null -> throw ownEquality(map);
      case IdentityHashMap<?, ?> map -> throw ownEquality(map);
      case List<?> list -> writeAll(list, target, tagged(LIST, out), depth);
      case Set<?> set -> writeAll(set, target, tagged(SET, out), depth);
      case Map<?, ?> map ->
          writeAll(
              map.entrySet().stream()
                  .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
                  .toList(),
              target,
              tagged(MAP, out),
              depth);
      case Optional<?> optional ->
          write(optional.orElse(null), target, tagged(OPTIONAL, out), depth + 1);
      case Codec<?> codec when definitions.given.containsValue(codec) ->
          tagged(GIVEN_CODEC, out).writeString(codec.name());
      default -> {
        Shape shape = definitions.shapeOf(value);
        tagged(SHAPED, out).writeLong(shape.id());
        switch (shape) {
          case Shape.Coded coded -> out.write(coded.codec(), value);
          case Shape.Composed composed ->
              writeAll(composed.split().apply(value), target, out, depth);
        }
      }
    }
  }

  private static IllegalArgumentException ownEquality(Object collection) {
    return new IllegalArgumentException(
        "a task has captured a "
            + collection.getClass().getSimpleName()
            + " that compares keys in a way of its own, which a copy would lose. Send a list, or use Tasks.perRank");
  }

  private static ByteWriter tagged(byte kind, ByteWriter out) {
    out.writeByte(kind);
    return out;
  }

  private void writeAll(Collection<?> values, int target, ByteWriter out, int depth) {
    Object[] all = values.toArray();
    out.writeLength(all.length);
    for (Object value : all) {
      write(value, target, out, depth + 1);
    }
  }

  @SuppressWarnings("ReferenceEquality") // The very same team and memory.
  private void writeHandle(Handle handle, Object value, int target, ByteWriter out) {
    Team owners = handle.team();
    if (owners != team
        && (owners.memory() != team.memory()
            || !(owners instanceof Bcl || covers(owners, target)))) {
      throw new IllegalArgumentException(
          "a task has captured a "
              + value.getClass().getSimpleName()
              + " whose team lacks "
              + (target == ANY_RANK ? "some ranks that may take the task" : "rank " + target));
    }
    tagged(HANDLE, out).writeLong(handle.id());
    out.writeLong(Hashes.hash(handle.id())); // The target would wait for good for a wrong id.
    out.writeString(handle.view());
  }

  private boolean covers(Team owners, int target) {
    BitSet members = new BitSet();
    IntStream.range(0, owners.size()).map(owners::globalRank).forEach(members::set);
    return (target == ANY_RANK ? IntStream.range(0, team.size()) : IntStream.of(target))
        .map(team::globalRank)
        .allMatch(members::get);
  }

  /** Throws {@link IllegalArgumentException} if the bytes are damaged. */
  @Nullable Object read(ByteReader in) {
    return read(in, 0);
  }

  private @Nullable Object read(ByteReader in, int depth) {
    if (depth > DEEPEST) {
      throw damaged("it nests too deep");
    }
    return switch (in.readByte()) {
      case NULL -> null;
      case LONG -> in.readLong();
      case INT -> in.readInt();
      case HANDLE -> readHandle(in);
      case LIST -> readAll(in, depth);
      case SET -> new LinkedHashSet<>(readAll(in, depth));
      case MAP -> toMap(readAll(in, depth));
      case OPTIONAL -> Optional.ofNullable(read(in, depth + 1));
      case GIVEN_CODEC -> givenCodec(in.readString());
      case SHAPED ->
          switch (definitions.shapeOf(in.readLong())) {
            case Shape.Coded coded -> in.read(coded.codec());
            case Shape.Composed composed -> join(composed, readAll(in, depth));
          };
      default -> throw damaged("a value is of no known kind");
    };
  }

  static IllegalArgumentException damaged(String how) {
    return new IllegalArgumentException("a task or its result has arrived damaged: " + how);
  }

  private Object readHandle(ByteReader in) {
    long id = in.readLong();
    if (in.readLong() != Hashes.hash(id)) {
      throw damaged("it names no container");
    }
    return Handle.resolve(team, id, in.readString());
  }

  private static Object join(Shape.Composed shape, List<@Nullable Object> parts) {
    try {
      return shape.join().apply(parts);
    } catch (ClassCastException
        | ArrayStoreException
        | IndexOutOfBoundsException
        | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "a captured value has arrived with parts that do not fit it: " + e, e);
    }
  }

  private List<@Nullable Object> readAll(ByteReader in, int depth) {
    int count = in.readLength();
    List<@Nullable Object> values = new ArrayList<>(count);
    while (values.size() < count) {
      values.add(read(in, depth + 1));
    }
    return values;
  }

  private static Map<?, ?> toMap(List<@Nullable Object> keysAndValues) {
    if (keysAndValues.size() % 2 != 0) {
      throw damaged("a key has no value");
    }
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.size(); i += 2) {
      map.put(keysAndValues.get(i), keysAndValues.get(i + 1));
    }
    return map;
  }

  private Codec<?> givenCodec(String name) {
    return definitions.given.values().stream()
        .filter(codec -> codec.name().equals(name))
        .findAny()
        .orElseThrow(() -> damaged("it names no codec"));
  }
}
