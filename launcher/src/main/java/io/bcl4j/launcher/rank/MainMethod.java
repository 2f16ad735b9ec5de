package io.bcl4j.launcher.rank;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A program's main, found as {@code java} finds it: static or not, with arguments or without.
 *
 * @param constructor null for a static main
 */
record MainMethod(Class<?> type, Method method, @Nullable Constructor<?> constructor) {
  /** There is no such class, or it cannot be started. */
  static final class NotFoundException extends Exception {
    private static final long serialVersionUID = 1;

    NotFoundException(String message) {
      super(message);
    }
  }

  static MainMethod of(String className) throws NotFoundException {
    try {
      Class<?> type = Class.forName(className, false, ClassLoader.getSystemClassLoader());
      Method method = find(type, String[].class);
      if (method == null) {
        method = find(type);
      }
      if (method == null) {
        throw new NotFoundException(
            className + " has no method void main(String[]) or void main()");
      }
      return new MainMethod(
          type, method, Modifier.isStatic(method.getModifiers()) ? null : constructor(type));
    } catch (ClassNotFoundException e) {
      throw new NotFoundException(
          "there is no class " + className + " on the class path. Give its folder or jar to -cp.");
    } catch (LinkageError e) {
      throw new NotFoundException("cannot load " + className + ": " + e);
    }
  }

  private static @Nullable Method find(Class<?> type, Class<?>... parameters) {
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      try {
        Method method = owner.getDeclaredMethod("main", parameters);
        return isMain(method) ? method : null;
      } catch (NoSuchMethodException e) {
        // It may be inherited.
      }
    }
    try {
      Method fromInterface = type.getMethod("main", parameters);
      return isMain(fromInterface) ? fromInterface : null;
    } catch (NoSuchMethodException e) {
      return null;
    }
  }

  private static boolean isMain(Method method) {
    return method.getReturnType() == void.class && !Modifier.isPrivate(method.getModifiers());
  }

  private static Constructor<?> constructor(Class<?> type) throws NotFoundException {
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (constructor.getParameterCount() == 0
          && !Modifier.isPrivate(constructor.getModifiers())
          && !Modifier.isAbstract(type.getModifiers())) {
        return constructor;
      }
    }
    throw new NotFoundException(
        type.getName() + " needs a static main, or a constructor without parameters");
  }

  /** Runs the program, and throws what it throws. */
  void call(String[] arguments) throws Throwable {
    try {
      Class.forName(type.getName(), true, type.getClassLoader()); // Even if main is inherited.
      Object instance = null;
      if (constructor != null) {
        constructor.setAccessible(true);
        instance = constructor.newInstance();
      }
      method.setAccessible(true);
      method.invoke(
          instance, method.getParameterCount() == 0 ? new Object[0] : new Object[] {arguments});
    } catch (InvocationTargetException e) {
      throw Objects.requireNonNullElse(e.getCause(), e);
    }
  }
}
