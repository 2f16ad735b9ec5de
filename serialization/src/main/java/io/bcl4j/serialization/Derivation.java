package io.bcl4j.serialization;

import java.lang.reflect.RecordComponent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the codec of one type, or refuses it. A {@code path} says how a type was reached from that
 * one, such as {@code Order.items[].price}.
 *
 * <p>Records in collections, optionals and sealed interfaces wait until the records around them are
 * done. So a record may recur through a list, and meeting one that is still under way means that it
 * contains itself directly.
 */
final class Derivation {
  /** A generic record can recur with ever larger arguments. This ends that. */
  private static final int MAX_TYPE_SIZE = 100;

  /** Method handles take fewer arguments than constructors can. A long or a double counts twice. */
  private static final int MAX_WIDTH = 250;

  private record Waiting(DeferredCodec codec, ResolvedType type, String path) {}

  private final Map<ResolvedType, Codec<?>> done = new HashMap<>();
  private final Set<ResolvedType> underWay = new HashSet<>();
  private final Deque<Waiting> waiting = new ArrayDeque<>();

  private final Map<Class<?>, Codec<?>> given;

  private Derivation(Map<Class<?>, Codec<?>> given) {
    this.given = given;
  }

  /** Takes the user's codecs for some classes. */
  static Codec<?> codecOf(Class<?> type, Map<Class<?>, Codec<?>> given) {
    Derivation derivation = new Derivation(given);
    String name = type.getSimpleName();
    Codec<?> codec = derivation.derive(ResolvedType.of(type), name, name);
    derivation.deriveWaiting();
    return codec;
  }

  private void deriveWaiting() {
    while (!waiting.isEmpty()) {
      Waiting next = waiting.pop();
      next.codec().resolve(erase(deriveOnce(next.type(), next.path())));
    }
  }

  /** The {@code label} is what a list or an array calls itself when it holds a null. */
  private Codec<?> derive(ResolvedType type, String path, String label) {
    Class<?> raw = type.raw;
    Codec<?> builtIn = given.containsKey(raw) ? given.get(raw) : builtIn(raw);
    if (builtIn != null) {
      return builtIn;
    } else if (raw.isRecord() || raw.isEnum() || (raw.isInterface() && raw.isSealed())) {
      return deriveOnce(type, path);
    } else if (raw == Optional.class) {
      return new OptionalCodec<>(deriveInner(type.element(), path + "[]", label));
    } else if (raw == Set.class) {
      return new SetCodec<>(deriveInner(type.element(), path + "[]", label + "[]"), label);
    } else if (raw == Map.class) {
      return new MapCodec<>(
          deriveInner(type.argument(0), path + ".key", label + "[]"),
          deriveInner(type.argument(1), path + ".value", label + "[]"),
          label);
    } else if (raw == List.class) {
      return deriveList(type.element(), path, label);
    } else if (raw.isArray()) {
      return new ObjectArrayCodec<>(raw.componentType(), deriveList(type.element(), path, label));
    } else if (type.isUnknown()) {
      throw refusal(
          path,
          "its type is a type argument that was not given. Make the generic type a component of a"
              + " record, with its arguments, or use Codecs.listOf for a list");
    }
    throw refusal(
        path,
        "there is no codec for "
            + raw.getTypeName()
            + ". Use one of the types that Codecs.of lists, or write a Codec and pass it there");
  }

  private static @Nullable Codec<?> builtIn(Class<?> type) {
    return switch (type.getTypeName()) {
      case "boolean", "java.lang.Boolean" -> Codecs.BOOLEAN;
      case "byte", "java.lang.Byte" -> Codecs.BYTE;
      case "short", "java.lang.Short" -> Codecs.SHORT;
      case "char", "java.lang.Character" -> Codecs.CHAR;
      case "int", "java.lang.Integer" -> Codecs.INT;
      case "long", "java.lang.Long" -> Codecs.LONG;
      case "float", "java.lang.Float" -> Codecs.FLOAT;
      case "double", "java.lang.Double" -> Codecs.DOUBLE;
      case "java.lang.String" -> Codecs.STRING;
      case "boolean[]" -> Codecs.BOOLEANS;
      case "byte[]" -> Codecs.BYTES;
      case "short[]" -> Codecs.SHORTS;
      case "char[]" -> Codecs.CHARS;
      case "int[]" -> Codecs.INTS;
      case "long[]" -> Codecs.LONGS;
      case "float[]" -> Codecs.FLOATS;
      case "double[]" -> Codecs.DOUBLES;
      default -> type.getName().startsWith("java.") ? JdkCodec.of(type) : null;
    };
  }

  private ListCodec<?> deriveList(ResolvedType element, String path, String label) {
    return new ListCodec<>(deriveInner(element, path + "[]", label + "[]"), label);
  }

  private Codec<?> deriveInner(ResolvedType type, String path, String label) {
    if (!type.raw.isRecord() || given.containsKey(type.raw)) {
      return derive(type, path, label);
    }
    DeferredCodec deferred = new DeferredCodec();
    waiting.push(new Waiting(deferred, type, path));
    return deferred;
  }

  /** Gives each record, enum and sealed interface one codec, however often it occurs. */
  private Codec<?> deriveOnce(ResolvedType type, String path) {
    Codec<?> codec = done.get(type);
    if (codec == null) {
      codec =
          type.raw.isEnum()
              ? EnumCodec.of(type.raw)
              : type.raw.isRecord() ? deriveRecord(type, path) : deriveSealed(type, path);
      done.put(type, codec);
    }
    return codec;
  }

  /** The JVM lists permitted classes in no promised order, so they are sorted. */
  private SealedCodec deriveSealed(ResolvedType type, String path) {
    List<ResolvedType> classes =
        implementations(type, path)
            .distinct()
            .sorted(
                Comparator.comparing((ResolvedType one) -> one.raw.getSimpleName())
                    .thenComparing(one -> one.raw.getName()))
            .toList();
    if (classes.size() > SealedCodec.MOST_CLASSES) {
      throw refusal(path, "it has more than " + SealedCodec.MOST_CLASSES + " classes");
    }
    List<Codec<Object>> codecs = new ArrayList<>();
    classes.forEach(
        one -> codecs.add(erase(deriveInner(one, path + "." + one.raw.getSimpleName(), ""))));
    return new SealedCodec(
        type.raw, classes.stream().<Class<?>>map(one -> one.raw).toList(), codecs);
  }

  private static Stream<ResolvedType> implementations(ResolvedType type, String path) {
    if (type.raw.isRecord() || type.raw.isEnum()) {
      return Stream.of(type);
    } else if (!type.raw.isInterface() || !type.raw.isSealed()) {
      throw refusal(
          path, "it permits " + type.raw.getName() + ", which is neither a record nor an enum");
    }
    return Stream.of(type.raw.getPermittedSubclasses())
        .flatMap(permitted -> implementations(type.implementedBy(permitted), path));
  }

  private RecordCodec deriveRecord(ResolvedType type, String path) {
    enter(type, path);
    List<Component> components = new ArrayList<>();
    for (RecordComponent declaration : type.raw.getRecordComponents()) {
      Codec<?> codec =
          derive(
              type.resolve(declaration.getGenericType()),
              path + "." + declaration.getName(),
              Component.label(declaration));
      components.add(new Component(declaration, erase(codec)));
    }
    underWay.remove(type);
    checkWidth(components, path);
    int fixedSize = fixedSize(components, path);
    try {
      return new RecordCodec(
          type.raw,
          List.copyOf(components),
          fixedSize,
          RecordHandles.encoder(components),
          RecordHandles.decoder(type.raw, components, fixedSize));
    } catch (ReflectiveOperationException e) {
      throw refusal(path, String.valueOf(e.getMessage()));
    }
  }

  private void enter(ResolvedType type, String path) {
    if (type.size > MAX_TYPE_SIZE) {
      throw refusal(path, "its type arguments name more than " + MAX_TYPE_SIZE + " types");
    }
    if (!underWay.add(type)) {
      throw refusal(
          path,
          type.raw.getSimpleName()
              + " contains itself, and a component cannot be null. Recur through a List or an Optional, which can"
              + " be empty");
    }
    if (underWay.size() > Codecs.MAX_NESTING) {
      throw refusal(path, "records nest deeper than the limit of " + Codecs.MAX_NESTING);
    }
  }

  private static void checkWidth(List<Component> components, String path) {
    int width = 0;
    for (Component component : components) {
      Class<?> type = component.declaration().getType();
      width += type == long.class || type == double.class ? 2 : 1;
    }
    if (width > MAX_WIDTH) {
      throw refusal(
          path,
          "it has more than "
              + MAX_WIDTH
              + " components, counting each long and double twice. Group some in a nested record");
    }
  }

  private static int fixedSize(List<Component> components, String path) {
    long total = 0;
    for (Component component : components) {
      int size = component.codec().fixedSize();
      if (size == Codec.VARIABLE_SIZE) {
        return Codec.VARIABLE_SIZE;
      }
      total += size;
    }
    if (total > ByteWriter.MAX_SIZE) {
      throw refusal(path, "it takes " + total + " bytes, and the limit is " + ByteWriter.MAX_SIZE);
    }
    return (int) total;
  }

  @SuppressWarnings("unchecked") // Each codec only meets values of the type it was derived from.
  private static Codec<Object> erase(Codec<?> codec) {
    return (Codec<Object>) codec;
  }

  private static IllegalArgumentException refusal(String path, String cause) {
    return new IllegalArgumentException("cannot make a codec for " + path + ": " + cause + ".");
  }
}
