package io.bcl4j.serialization;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.List;

/**
 * Composes the method handles that take a record apart and put it together. Primitive components
 * pass straight between the record and the bytes, unboxed, with one exception: {@link
 * #MAX_COMPOSED}.
 */
final class RecordHandles {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();

  /**
   * A composed decoder's stack grows faster than its record's width. A wider record that may recur
   * is decoded through an array of boxes, so that it can still nest as deep as the limit.
   */
  private static final int MAX_COMPOSED = 12;

  private RecordHandles() {}

  /**
   * Returns {@code (ByteWriter, Object record) void}.
   *
   * @throws IllegalAccessException with the remedy, if the record's module hides it
   */
  static MethodHandle encoder(List<Component> components) throws ReflectiveOperationException {
    int count = components.size();
    if (count == 0) {
      return MethodHandles.empty(methodType(void.class, ByteWriter.class, Object.class));
    }
    if (count == 1) {
      return MethodHandles.filterArguments(
          writer(components.getFirst()), 1, accessor(components.getFirst()));
    }
    // Halving keeps the calls shallow, however wide the record is.
    MethodHandle first = encoder(components.subList(0, count / 2));
    MethodHandle second = encoder(components.subList(count / 2, count));
    return MethodHandles.foldArguments(second, first);
  }

  /**
   * Returns {@code (ByteReader) Object}, which calls the canonical constructor.
   *
   * @throws IllegalAccessException with the remedy, if the record's module hides it
   */
  static MethodHandle decoder(Class<?> type, List<Component> components, int fixedSize)
      throws ReflectiveOperationException {
    MethodHandle constructor = constructor(type, components);
    return fixedSize == Codec.VARIABLE_SIZE && components.size() > MAX_COMPOSED
        ? decoderThroughArray(constructor, components)
        : composedDecoder(constructor, components);
  }

  private static MethodHandle composedDecoder(MethodHandle constructor, List<Component> components)
      throws ReflectiveOperationException {
    MethodHandle[] readers = new MethodHandle[components.size()];
    for (int i = 0; i < readers.length; i++) {
      readers[i] = reader(components.get(i));
    }
    // Filters run from left to right. Each takes a reader, and all are given the same one.
    return MethodHandles.permuteArguments(
        MethodHandles.filterArguments(constructor, 0, readers),
        methodType(Object.class, ByteReader.class),
        new int[readers.length]);
  }

  private static MethodHandle decoderThroughArray(
      MethodHandle constructor, List<Component> components) throws ReflectiveOperationException {
    MethodHandle readAll =
        LOOKUP.findStatic(
            Component.class, "readAll", methodType(Object[].class, List.class, ByteReader.class));
    return MethodHandles.filterReturnValue(
        readAll.bindTo(components), constructor.asSpreader(Object[].class, components.size()));
  }

  /** Returns {@code (C...) Object}. */
  private static MethodHandle constructor(Class<?> type, List<Component> components)
      throws ReflectiveOperationException {
    Class<?>[] parameters = new Class<?>[components.size()];
    for (int i = 0; i < parameters.length; i++) {
      parameters[i] = components.get(i).declaration().getType();
    }
    Constructor<?> canonical = type.getDeclaredConstructor(parameters);
    open(canonical, type);
    MethodHandle constructor = LOOKUP.unreflectConstructor(canonical);
    return constructor.asType(constructor.type().erase());
  }

  /** Returns {@code (Object record) C}, where C is the component's primitive type or Object. */
  private static MethodHandle accessor(Component component) throws IllegalAccessException {
    Method method = component.declaration().getAccessor();
    open(method, method.getDeclaringClass());
    MethodHandle accessor = LOOKUP.unreflect(method);
    return accessor.asType(accessor.type().erase());
  }

  /** Returns {@code (ByteWriter, C) void}. */
  private static MethodHandle writer(Component component) throws ReflectiveOperationException {
    Class<?> type = component.declaration().getType();
    return type.isPrimitive()
        ? LOOKUP.findVirtual(ByteWriter.class, method("write", type), methodType(void.class, type))
        : LOOKUP.bind(component, "write", methodType(void.class, ByteWriter.class, Object.class));
  }

  /** Returns {@code (ByteReader) C}. */
  private static MethodHandle reader(Component component) throws ReflectiveOperationException {
    Class<?> type = component.declaration().getType();
    return type.isPrimitive()
        ? LOOKUP.findVirtual(ByteReader.class, method("read", type), methodType(type))
        : LOOKUP.bind(component, "read", methodType(Object.class, ByteReader.class));
  }

  /** Returns a name such as {@code writeLong}. */
  private static String method(String verb, Class<?> primitive) {
    String name = primitive.getName();
    return verb + Character.toUpperCase(name.charAt(0)) + name.substring(1);
  }

  private static void open(AccessibleObject member, Class<?> type) throws IllegalAccessException {
    if (!member.trySetAccessible()) {
      Module ours = RecordHandles.class.getModule();
      String to = ours.isNamed() ? " to " + ours.getName() : "";
      throw new IllegalAccessException(
          "%s hides the record %s. Add \"opens %s%s;\" to its module-info.java"
              .formatted(type.getModule(), type.getName(), type.getPackageName(), to));
    }
  }
}
