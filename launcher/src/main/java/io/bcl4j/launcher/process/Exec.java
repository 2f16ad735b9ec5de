package io.bcl4j.launcher.process;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;

/**
 * Turns this process into a rank, with the C library's {@code execv}. So mpirun, srun or a
 * container runtime sees and signals the rank itself, and no idle JVM stays beside each one.
 */
public final class Exec {
  private static final Charset ENCODING = Charset.forName(System.getProperty("sun.jnu.encoding"));

  private Exec() {}

  /** Returns only by throwing. */
  public static void become(Program program) throws IOException {
    int ranksOnHost = Runtime.getRuntime().availableProcessors(); // A cluster's usual packing.
    List<String> command = program.command(ranksOnHost, program.arguments());
    try (Arena arena = Arena.ofConfined()) {
      MethodHandle setenv =
          function("setenv", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS, JAVA_INT));
      for (Map.Entry<String, String> variable : program.environment().entrySet()) {
        setenv.invoke(text(arena, variable.getKey()), text(arena, variable.getValue()), 1);
      }
      MemorySegment argv = arena.allocate(ADDRESS, command.size() + 1L);
      for (int i = 0; i < command.size(); i++) {
        argv.setAtIndex(ADDRESS, i, text(arena, command.get(i)));
      }
      function("execv", FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS))
          .invoke(argv.getAtIndex(ADDRESS, 0), argv);
    } catch (Throwable e) {
      throw new IOException("cannot run " + command.getFirst() + ": " + e, e);
    }
    throw new IOException("cannot run " + command.getFirst());
  }

  @SuppressWarnings("restricted") // The launcher runs with native access.
  private static MethodHandle function(String name, FunctionDescriptor type) {
    Linker linker = Linker.nativeLinker();
    return linker.downcallHandle(linker.defaultLookup().findOrThrow(name), type);
  }

  private static MemorySegment text(Arena arena, String text) {
    byte[] bytes = text.getBytes(ENCODING);
    return arena.allocate(bytes.length + 1L).copyFrom(MemorySegment.ofArray(bytes));
  }
}
