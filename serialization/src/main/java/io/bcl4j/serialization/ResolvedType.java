package io.bcl4j.serialization;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A type with its variables filled in, such as {@code Pair<String, List<Long>>}. */
final class ResolvedType {
  /** Stands for the missing arguments of a raw type. */
  private static final ResolvedType UNKNOWN = new ResolvedType(Unknown.class, List.of());

  final Class<?> raw;

  /** How many names it takes to spell the type. */
  final int size;

  /** The type arguments, or for an array its element type. */
  private final List<ResolvedType> arguments;

  private ResolvedType(Class<?> raw, List<ResolvedType> arguments) {
    int size = 1;
    for (ResolvedType argument : arguments) {
      size += argument.size;
    }
    this.raw = raw;
    this.size = size;
    this.arguments = arguments;
  }

  static ResolvedType of(Class<?> raw) {
    return new ResolvedType(raw, raw.isArray() ? List.of(of(raw.componentType())) : List.of());
  }

  /** Returns the element type of a list or an array. */
  ResolvedType element() {
    return argument(0);
  }

  /** Returns a class that implements this interface, with the arguments that follow from these. */
  ResolvedType implementedBy(Class<?> implementation) {
    List<Type> passed = List.of();
    for (Type declared : implementation.getGenericInterfaces()) {
      if (declared instanceof ParameterizedType generic && generic.getRawType().equals(raw)) {
        passed = List.of(generic.getActualTypeArguments());
      }
    }
    List<ResolvedType> own = new ArrayList<>();
    for (Type variable : implementation.getTypeParameters()) {
      own.add(argument(passed.indexOf(variable)));
    }
    return new ResolvedType(implementation, own);
  }

  ResolvedType argument(int index) {
    return index >= 0 && index < arguments.size() ? arguments.get(index) : UNKNOWN;
  }

  /** Fills in the variables of {@code type}, which is written in this type's declaration. */
  ResolvedType resolve(Type type) {
    if (type instanceof Class<?> plain) {
      return of(plain);
    }
    if (type instanceof TypeVariable<?> variable) {
      return argument(List.of(raw.getTypeParameters()).indexOf(variable));
    }
    if (type instanceof WildcardType wildcard) {
      return resolve(wildcard.getUpperBounds()[0]);
    }
    if (type instanceof GenericArrayType array) {
      ResolvedType element = resolve(array.getGenericComponentType());
      return new ResolvedType(element.raw.arrayType(), List.of(element));
    }
    ParameterizedType generic = (ParameterizedType) type;
    List<ResolvedType> resolved = new ArrayList<>();
    for (Type argument : generic.getActualTypeArguments()) {
      resolved.add(resolve(argument));
    }
    return new ResolvedType((Class<?>) generic.getRawType(), resolved);
  }

  boolean isUnknown() {
    return raw == Unknown.class;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ResolvedType that
        && raw == that.raw
        && arguments.equals(that.arguments);
  }

  @Override
  public int hashCode() {
    return 31 * raw.hashCode() + arguments.hashCode();
  }

  private interface Unknown {}
}
