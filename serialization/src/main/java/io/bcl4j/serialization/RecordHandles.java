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
 * pass straight between the record and the bytes, unboxed.
 */
final class RecordHandles {
  private static final MethodHandles.Lookup LOOKUP = MethodHandles.lookup();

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
  static MethodHandle decoder(Class<?> type, List<Component> components)
      throws ReflectiveOperationException {
    Class<?>[] parameters = new Class<?>[components.size()];
    MethodHandle[] readers = new MethodHandle[components.size()];
    for (int i = 0; i < readers.length; i++) {
      parameters[i] = components.get(i).declaration().getType();
      readers[i] = reader(components.get(i));
    }
    Constructor<?> canonical = type.getDeclaredConstructor(parameters);
    open(canonical, type);
    MethodHandle create = LOOKUP.unreflectConstructor(canonical);
    // Filters run from left to right. Each takes a reader, and all are given the same one.
    return MethodHandles.permuteArguments(
        MethodHandles.filterArguments(create.asType(create.type().erase()), 0, readers),
        methodType(Object.class, ByteReader.class),
        new int[readers.length]);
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
