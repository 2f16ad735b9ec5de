package io.bcl4j.bench.text;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.bcl4j.algorithms.Algorithms;
import io.bcl4j.algorithms.LongView;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DMultimap;
import io.bcl4j.containers.MultimapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.SplittableRandom;

/** The ranks of {@link AlgorithmsBenchmark}. */
public record AlgorithmsJob(Bcl bcl, boolean warmUp) {
  static final String SORT = "Algorithms.sort of longs";
  static final String JDK_SORT = "Arrays.sort of one share";
  static final String REDUCE = "reduce over a transformed view";
  static final String LOOP = "loop over localSegment";
  static final String EVEN = "appends, spread evenly";
  static final String SKEWED = "appends, half to one key";
  static final String TIMES_THE_DATA = "times the data";

  private static final int VALUES_PER_KEY = 100;

  /**
   * Takes a rank's number of longs, the number of appends, and that of rounds. One more warms up.
   */
  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      DArray<Long> array = DArray.create(bcl, Codecs.LONG, Long.parseLong(args[0]) * bcl.size());
      for (int round = -1; round < Integer.parseInt(args[2]); round++) {
        AlgorithmsJob job = new AlgorithmsJob(bcl, round < 0);
        job.sort(array);
        for (int i = 0; i < 5; i++) {
          job.reduce(array);
        }
        job.append(EVEN, Integer.parseInt(args[1]), 0);
        job.append(SKEWED, Integer.parseInt(args[1]), 1);
      }
    }
  }

  private void sort(DArray<Long> array) {
    LongView view = LongView.of(array);
    MemorySegment own = array.localSegment();
    long[] keys = new SplittableRandom(bcl.rank()).longs(array.localLength()).toArray();
    own.copyFrom(MemorySegment.ofArray(keys));
    Samples.time(bcl, warmUp, JDK_SORT, keys.length, () -> Arrays.sort(keys));
    Samples.time(bcl, warmUp, SORT, keys.length, () -> Algorithms.sort(array));
    Samples.check(view.sum() == bcl.allReduce(Arrays.stream(keys).sum(), Long::sum), "the keys");
    Samples.check(view.overlap(2, pair -> pair[0] > pair[1] ? 1 : 0).sum() == 0, "their order");
  }

  private void reduce(DArray<Long> array) {
    long[] sums = new long[2];
    Samples.time(
        bcl,
        warmUp,
        LOOP,
        array.localLength(),
        () -> sums[0] = bcl.allReduce(loop(array.localSegment()), Long::sum));
    Samples.time(
        bcl,
        warmUp,
        REDUCE,
        array.localLength(),
        () -> sums[1] = LongView.of(array).map(x -> x * x).reduce(0, Long::sum));
    Samples.check(sums[0] == sums[1], "the sum");
  }

  private static long loop(MemorySegment own) {
    long sum = 0;
    for (long i = 0, count = own.byteSize() / Long.BYTES; i < count; i++) {
      long x = own.getAtIndex(JAVA_LONG, i);
      sum += x * x;
    }
    return sum;
  }

  /** The data are the values and each key once. The memory is what the ranks have allocated. */
  private void append(String name, int appends, int hotBit) {
    int keys = appends / VALUES_PER_KEY;
    long before = allocated();
    try (DMultimap<Long, Long> lists = DMultimap.create(bcl, Codecs.LONG, Codecs.LONG, keys)) {
      SplittableRandom random = new SplittableRandom(bcl.rank());
      Samples.time(
          bcl,
          warmUp,
          name,
          appends / bcl.size(),
          () -> {
            try (MultimapBuffer<Long, Long> buffer = MultimapBuffer.open(lists)) {
              for (long i = 0; i < appends / bcl.size(); i++) {
                buffer.put((i & hotBit) != 0 ? -1 : random.nextLong(keys), i);
              }
            }
          });
      Samples.check(lists.size() == appends, "the number of values");
      long bytes = allocated() - before;
      if (bcl.rank() == 0 && !warmUp) {
        Samples.print(name, TIMES_THE_DATA, bytes / (8.0 * (appends + lists.keyCount())));
      }
    }
  }

  private long allocated() {
    bcl.barrier();
    bcl.barrier(); // The first has freed what was closed.
    return bcl.allReduce(RankTeam.of(bcl).memory().bytesInUse(bcl.rank()), Long::sum);
  }
}
