package io.bcl4j.core.segment;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.bcl4j.core.spi.JobContext;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;

/**
 * Backs a large segment with pages of 2 MB. A random access then seldom waits for a walk of the
 * page tables, and a rank's first touch of another's memory faults 512 times less often.
 *
 * <p>Few systems give tmpfs such pages unasked, but since Linux 6.1 any process may ask with {@code
 * MADV_COLLAPSE}. That is a native call, so it is made only where the JVM would not warn of it.
 * Whatever goes wrong here, ordinary pages do the job.
 */
final class HugePages {
  static final long BYTES = 2L << 20;

  /** A segment that uses less than this fits the TLB, and is not worth linking a native call. */
  private static final long WORTHWHILE = 16L << 20;

  private static final int MADV_COLLAPSE = 25;

  private HugePages() {}

  static boolean areWanted(JobContext job) {
    return !job.setting("BCL_HUGE_PAGES").orElse("").equals("0")
        && HugePages.class.getModule().isNativeAccessEnabled()
        && "Linux".equals(System.getProperty("os.name"));
  }

  /**
   * Maps a file, if possible at the start of a huge page. Linux places a mapping by its end, so a
   * trial tells how much longer the mapping has to be.
   */
  static MemorySegment map(FileChannel file, long bytes, Arena arena) throws IOException {
    long padding;
    try (Arena trial = Arena.ofConfined()) {
      padding = file.map(MapMode.READ_WRITE, 0, bytes, trial).address() % BYTES;
    }
    return file.map(MapMode.READ_WRITE, 0, bytes + padding, arena).asSlice(0, bytes);
  }

  /** Backs the whole huge pages in an unused range with memory, and returns whether it did. */
  static boolean commit(RandomAccessFile file, MemorySegment segment, long from, long to)
      throws IOException {
    if (to < WORTHWHILE || from >= to || segment.address() % BYTES != 0) {
      return false;
    }
    for (long page = from; page < to; page += BYTES) {
      file.seek(page);
      file.write(0); // Linux leaves a range alone that has no page at all.
    }
    try {
      return (int) Libc.MADVISE.invokeExact(segment.address() + from, to - from, MADV_COLLAPSE)
          == 0;
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable impossible) {
      throw new LinkageError("madvise threw a checked exception", impossible);
    }
  }

  private static final class Libc {
    @SuppressWarnings("restricted")
    static final MethodHandle MADVISE =
        Linker.nativeLinker()
            .downcallHandle(
                Linker.nativeLinker().defaultLookup().findOrThrow("madvise"),
                FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_INT));

    private Libc() {}
  }
}
