package io.bcl4j.ucx;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;

/**
 * Calls to and from C.
 *
 * <p>Every argument and result is passed as a {@code long}. On 64-bit Linux each integer or pointer
 * has a register or stack slot to itself, so that is sound if a narrower value is cut to its width
 * by whoever receives it. It spares the JVM from generating code for each signature.
 */
@SuppressWarnings("restricted") // Native access is this class's job.
final class Native {
  /** All memory, by address and unchecked. */
  static final MemorySegment MEMORY = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);

  private static final Linker LINKER = Linker.nativeLinker();
  private static final MethodHandle SHORT_CALL = LINKER.downcallHandle(signature(3));
  private static final MethodHandle LONG_CALL = LINKER.downcallHandle(signature(7));

  /** A function that C can call, with up to six arguments. It must not throw. */
  interface Callback {
    long call(long a, long b, long c, long d, long e, long f);
  }

  /** Few programs need it, so it is made on first use. */
  private static final class SegmentCall {
    static final MethodHandle HANDLE =
        LINKER.downcallHandle(signature(5).insertArgumentLayouts(1, ADDRESS));
  }

  private Native() {}

  private static FunctionDescriptor signature(int arguments) {
    MemoryLayout[] layouts = new MemoryLayout[arguments];
    Arrays.fill(layouts, JAVA_LONG);
    return FunctionDescriptor.of(JAVA_LONG, layouts);
  }

  static SymbolLookup library(String name) {
    return SymbolLookup.libraryLookup(name, Arena.global());
  }

  static long call(MemorySegment function, long a) {
    return call(function, a, 0, 0);
  }

  static long call(MemorySegment function, long a, long b, long c) {
    try {
      return (long) SHORT_CALL.invokeExact(function, a, b, c);
    } catch (Throwable e) {
      throw unchecked(e);
    }
  }

  static long call(MemorySegment function, long a, long b, long c, long d, long e, long f, long g) {
    try {
      return (long) LONG_CALL.invokeExact(function, a, b, c, d, e, f, g);
    } catch (Throwable thrown) {
      throw unchecked(thrown);
    }
  }

  static long call(
      MemorySegment function, long a, MemorySegment b, long c, long d, long e, long f) {
    try {
      return (long) SegmentCall.HANDLE.invokeExact(function, a, b, c, d, e, f);
    } catch (Throwable thrown) {
      throw unchecked(thrown);
    }
  }

  /** Returns a pointer to a function, which lives as long as the arena. */
  static long pointerTo(Callback callback, Arena arena) {
    FunctionDescriptor signature = signature(6);
    try {
      MethodHandle target =
          MethodHandles.lookup().findVirtual(Callback.class, "call", signature.toMethodType());
      return LINKER.upcallStub(target.bindTo(callback), signature, arena).address();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** Returns memory that UCX owns as a segment, which cannot be used once the arena is closed. */
  static MemorySegment view(long address, long bytes, Arena arena) {
    return MemorySegment.ofAddress(address).reinterpret(bytes, arena, null);
  }

  private static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return thrown instanceof RuntimeException e ? e : new IllegalStateException(thrown);
  }
}
