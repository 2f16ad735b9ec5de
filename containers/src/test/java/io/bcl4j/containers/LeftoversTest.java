package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import java.io.File;
import java.lang.foreign.MemorySegment;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What is left of a call, a container or a job once it has ended. */
class LeftoversTest {
  @RankTest(ranks = 2)
  void aSegmentThrowsOnceItsMemoryIsGivenUp(Bcl bcl) {
    long before = Tests.bytesInUse(bcl);
    Team team = bcl.split(0, 0);
    DArray<Long> array = DArray.create(team, Codecs.LONG, 1000);
    FastQueue<Long> queue = FastQueue.create(bcl.split(bcl.rank(), 0), 0, Codecs.LONG, 1);
    queue.add(1L);
    MemorySegment kept = array.localSegment();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> array.redistribute(Distribution.hosted(2)));
    kept.fill((byte) -1);
    bcl.barrier();
    assertThat(array.get(999)).isEqualTo(-1);

    assertEndsWith(array::localSegment, () -> array.redistribute(Distribution.cyclic()));
    assertEndsWith(array::localSegment, team::close);
    assertEndsWith(queue::localSegment, () -> queue.resize(2));
    assertEndsWith(queue::localSegment, queue::close);
    RankTeam.of(bcl).closeResources();
    assertThat(Tests.bytesInUse(bcl)).isEqualTo(before);
  }

  private static void assertEndsWith(Supplier<MemorySegment> view, Runnable end) {
    MemorySegment slice = view.get().asSlice(0, 8).fill((byte) 1);
    end.run();
    assertThatIllegalStateException().isThrownBy(() -> slice.fill((byte) 0));
  }

  @Test
  void aSegmentThrowsAfterAFailedJob() {
    AtomicReference<MemorySegment> view = new AtomicReference<>();
    assertThatThrownBy(
            () ->
                Bcl.run(
                    1,
                    bcl -> {
                      view.set(DArray.create(bcl, Codecs.LONG, 1).localSegment());
                      throw new ArithmeticException();
                    }))
        .isInstanceOf(ArithmeticException.class);
    assertThatIllegalStateException().isThrownBy(() -> view.get().fill((byte) 0));
  }

  @Test
  void aThreadKeepsNothingLargeOfAnyCall(@TempDir Path folder) throws Exception {
    try (Bcl bcl = Bcl.init();
        ExecutorService pool = Executors.newFixedThreadPool(40)) {
      byte[] large = new byte[900_000];
      DHashMap<byte[], byte[]> map = DHashMap.create(bcl, Codecs.BYTES, Codecs.BYTES, 1);
      CircularQueue<byte[]> queue = CircularQueue.create(bcl, 0, Codecs.BYTES, 1);
      DArray<byte[]> array = DArray.create(bcl, Codecs.BYTES, 1);
      BloomFilter<byte[]> filter = BloomFilter.create(bcl, Codecs.BYTES, 1, 0.1);
      Exchange<byte[]> exchange = Exchange.open(bcl, Codecs.BYTES, (_, _) -> {});
      Runnable calls =
          () -> {
            map.putAll(Map.of(large, large));
            map.merge(large, large, (a, _) -> a);
            assertThat(map.getAll(List.of(large)).size() + map.keySet().toArray().length)
                .isEqualTo(2);
            queue.add(large);
            queue.drainTo(new ArrayList<>());
            array.set(0, large);
            filter.add(array.get(0));
            exchange.send(0, large);
            map.save(folder.resolve("map"));
          };
      pool.submit(calls).get();
      long before = Tests.liveHeap() + directBytes();
      for (int thread = 1; thread < 40; thread++) {
        pool.submit(calls).get();
      }
      assertThat(Tests.liveHeap() + directBytes() - before).isLessThan(40 * 20_000);
    }
  }

  private static long directBytes() {
    return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
        .filter(pool -> pool.getName().equals("direct"))
        .mapToLong(BufferPoolMXBean::getMemoryUsed)
        .sum();
  }

  /** Loaded anew, with the whole library. */
  public static final class Job implements Runnable {
    @Override
    public void run() {
      try (Bcl bcl = Bcl.init()) {
        DHashMap<TimeUnit, String> map =
            DHashMap.create(bcl, Codecs.of(TimeUnit.class), Codecs.STRING, 1);
        CircularQueue<Integer> queue = CircularQueue.create(bcl, 0, Codecs.INT, 1);
        Exchange.open(bcl, Codecs.INT, (n, _) -> map.put(TimeUnit.DAYS, "" + queue.add(n)))
            .send(0, 1);
        DArray.create(bcl, Codecs.INT, 1).localSegment().fill((byte) 1);
      }
    }
  }

  @Test
  void aThreadPinsNoClassLoaderOnceTheJobIsClosed() throws Exception {
    // The JDK's own caches hold classes softly, which this flag lets any collection undo.
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:SoftRefLRUPolicyMSPerMB=0",
                "-cp",
                System.getProperty("java.class.path"),
                LeftoversTest.class.getName())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }

  public static void main(String[] args) throws Exception {
    WeakReference<ClassLoader> loader = runInALoaderOfItsOwn();
    for (int i = 0; i < 20 && loader.get() != null; i++) {
      Thread.sleep(20);
      System.gc();
    }
    assertThat(loader.get()).isNull();
  }

  private static WeakReference<ClassLoader> runInALoaderOfItsOwn() throws Exception {
    List<URL> path = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      path.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader loader =
        new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      loader
          .loadClass(Job.class.getName())
          .asSubclass(Runnable.class)
          .getConstructor()
          .newInstance()
          .run();
      return new WeakReference<>(loader);
    }
  }
}
