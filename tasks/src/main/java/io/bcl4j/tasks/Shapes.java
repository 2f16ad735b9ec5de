package io.bcl4j.tasks;

import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.io.Serializable;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@link Shape} of a class. A lambda is made again by the method that the compiler wrote
 * for that, which knows only the serializable lambdas of its own class. Java's serialization is
 * never used.
 */
final class Shapes {
  private static final List<Class<?>> COLLECTIONS =
      List.of(ArrayList.class, LinkedHashSet.class, LinkedHashMap.class);

  private interface Reflective<T> {
    T get() throws ReflectiveOperationException;
  }

  private Shapes() {}

  /** For the sender. */
  static Shape of(Object value, Definitions definitions) {
    Class<?> type =
        value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass();
    if (type.isHidden() && value instanceof Serializable) {
      return ofLambda(value, definitions);
    }
    Class<?> named =
        definitions.given.containsKey(type)
            ? type
            : definitions.given.keySet().stream()
                .filter(one -> one.isInstance(value))
                .findAny()
                .orElse(type);
    var _ = described(0, named, List.of(), definitions.given); // Throws before anything is defined.
    return definitions.shapeOf(definitions.define(named, List.of()));
  }

  /** For the target. */
  static Shape described(
      long id, Class<?> type, List<String> lambda, Map<Class<?>, Codec<?>> given) {
    if (!lambda.isEmpty()) {
      return describedLambda(id, type, lambda);
    }
    Optional<Codec<Object>> codec = codecOf(type, given);
    if (codec.isPresent()) {
      return new Shape.Coded(id, codec.get());
    } else if (type.isRecord()) {
      return ofRecord(id, type);
    } else if (type.isArray()) {
      return new Shape.Composed(
          id,
          array -> Arrays.asList((Object[]) array),
          parts -> parts.toArray((Object[]) Array.newInstance(type.componentType(), 0)));
    } else if (Codec.class.isAssignableFrom(type)
        && hasNoFields(type)
        && Stream.of(type.getDeclaredConstructors())
            .anyMatch(one -> one.getParameterCount() == 0)) {
      Constructor<?> constructor = open(reflect(type::getDeclaredConstructor), type);
      return new Shape.Composed(id, _ -> List.of(), _ -> reflect(constructor::newInstance));
    }
    throw new IllegalArgumentException(
        "a task cannot take a "
            + type.getName()
            + " to another rank. "
            + (type.isHidden()
                ? "Declare that lambda as a Tasks.Action, a Tasks.Call or another Serializable interface."
                : "Pass a codec for it to Tasks.open, or keep one on each rank with perRank. If it is 'this', use only static methods and local variables in the lambda."));
  }

  /**
   * A record or an array may hold containers or nulls here, so only one of primitives goes by its
   * codec.
   */
  @SuppressWarnings("unchecked") // It only meets values of that class.
  private static Optional<Codec<Object>> codecOf(Class<?> type, Map<Class<?>, Codec<?>> given) {
    if (!given.containsKey(type)
        && type.isRecord()
        && !Stream.of(type.getRecordComponents()).allMatch(one -> one.getType().isPrimitive())) {
      return Optional.empty();
    }
    try {
      return type.isArray() && !type.componentType().isPrimitive()
          ? Optional.empty()
          : Optional.of((Codec<Object>) Codecs.of(type, given));
    } catch (IllegalArgumentException none) {
      return Optional.empty();
    }
  }

  private static boolean hasNoFields(Class<?> type) {
    return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
        .flatMap(one -> Stream.of(one.getDeclaredFields()))
        .allMatch(field -> Modifier.isStatic(field.getModifiers()));
  }

  private static Shape ofRecord(long id, Class<?> type) {
    Class<?>[] types =
        Stream.of(type.getRecordComponents())
            .map(RecordComponent::getType)
            .toArray(Class<?>[]::new);
    checkDeclared(Stream.of(types));
    List<Method> accessors =
        Stream.of(type.getRecordComponents()).map(one -> open(one.getAccessor(), type)).toList();
    Constructor<?> constructor = open(reflect(() -> type.getDeclaredConstructor(types)), type);
    return new Shape.Composed(
        id,
        value ->
            Arrays.asList(
                accessors.stream()
                    .map(accessor -> reflect(() -> accessor.invoke(value)))
                    .toArray()),
        parts -> reflect(() -> constructor.newInstance(parts.toArray())));
  }

  private static Shape ofLambda(Object lambda, Definitions definitions) {
    Class<?> type = lambda.getClass();
    checkDeclared(Stream.of(type.getDeclaredFields()).map(Field::getType));
    Method replace = open(reflect(() -> type.getDeclaredMethod("writeReplace")), type);
    SerializedLambda form = (SerializedLambda) reflect(() -> replace.invoke(lambda));
    Class<?> capturing =
        reflect(
            () ->
                Class.forName(
                    form.getCapturingClass().replace('/', '.'), false, type.getClassLoader()));
    long id =
        definitions.define(
            capturing,
            List.of(
                form.getFunctionalInterfaceClass(),
                form.getFunctionalInterfaceMethodName(),
                form.getFunctionalInterfaceMethodSignature(),
                Integer.toString(form.getImplMethodKind()),
                form.getImplClass(),
                form.getImplMethodName(),
                form.getImplMethodSignature(),
                form.getInstantiatedMethodType()));
    return new Shape.Composed(
        id,
        value -> captured((SerializedLambda) reflect(() -> replace.invoke(value))),
        Shapes::never);
  }

  private static List<@Nullable Object> captured(SerializedLambda form) {
    Object[] values = new Object[form.getCapturedArgCount()];
    Arrays.setAll(values, form::getCapturedArg);
    return Arrays.asList(values);
  }

  /**
   * The compiler's method compares all names with its constants, which is quickest if they are the
   * very same.
   */
  private static Shape describedLambda(long id, Class<?> capturing, List<String> parts) {
    String[] names = parts.stream().map(String::intern).toArray(String[]::new);
    if (names.length != 8 || !names[3].matches("[1-9]")) {
      throw Captures.damaged("it describes no lambda");
    }
    int kind = Integer.parseInt(names[3]);
    Method maker =
        open(
            reflect(
                () -> capturing.getDeclaredMethod("$deserializeLambda$", SerializedLambda.class)),
            capturing);
    return new Shape.Composed(
        id,
        Shapes::never,
        captured ->
            reflect(
                () ->
                    maker.invoke(
                        null,
                        new SerializedLambda(
                            capturing,
                            names[0],
                            names[1],
                            names[2],
                            kind,
                            names[4],
                            names[5],
                            names[6],
                            names[7],
                            captured.toArray()))));
  }

  @SuppressWarnings("TypeParameterUnusedInFormals") // It never returns.
  private static <T> T never(Object value) {
    throw new AssertionError(
        "a lambda has one shape for sending it, and one for making it: " + value);
  }

  /** A collection arrives as one of three classes, which a variable must be able to hold. */
  private static void checkDeclared(Stream<Class<?>> types) {
    for (Class<?> type : types.toList()) {
      boolean copied =
          Stream.of(List.class, Set.class, Map.class).anyMatch(kind -> kind.isAssignableFrom(type))
              && type.getClassLoader() == null;
      if (copied
          && type != ConcurrentMap.class
          && COLLECTIONS.stream().noneMatch(type::isAssignableFrom)) {
        throw new IllegalArgumentException(
            "a task cannot take a "
                + type.getName()
                + " to another rank. Declare it as a List, a Set or a Map to send a copy, or keep one on each rank with perRank.");
      }
    }
  }

  private static <T extends AccessibleObject> T open(T member, Class<?> type) {
    if (!member.trySetAccessible()) {
      throw new IllegalArgumentException(
          "%s hides %s. Add \"opens %s;\" to its module-info.java"
              .formatted(type.getModule(), type.getName(), type.getPackageName()));
    }
    return member;
  }

  private static <T> T reflect(Reflective<T> step) {
    try {
      return step.get();
    } catch (InvocationTargetException e) {
      throw e.getCause() instanceof RuntimeException thrown
          ? thrown
          : new IllegalStateException(e.getCause());
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(
          "it is no lambda or record that the Java compiler has made: " + e, e);
    }
  }
}
