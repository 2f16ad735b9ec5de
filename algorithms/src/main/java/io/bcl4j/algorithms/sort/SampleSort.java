package io.bcl4j.algorithms.sort;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.bulk.ArrayAccess;
import io.bcl4j.containers.bulk.EncodedArray;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.core.kit.Shuffle;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a sort, as the package describes them.
 *
 * @param <T> the element type
 * @param <K> the form in which an item is compared
 */
public final class SampleSort<T, K> {
  /** The heap for a run, for the runs of a merge, or for the samples: 8 MB, unless it is small. */
  public static final long HEAP_BUDGET =
      Math.clamp(Runtime.getRuntime().maxMemory() / 16, 1 << 20, 8 << 20);

  private final DArray<T> array;
  private final Team team;
  private final Order<K> order;
  private final long heapBudget;

  /** This rank's bucket, by the rank that each item has come from. */
  private final List<Items> received;

  private SampleSort(DArray<T> array, Order<K> order, long heapBudget) {
    this.array = array;
    this.team = array.team();
    this.order = order;
    this.heapBudget = heapBudget;
    this.received =
        Stream.generate(() -> new Items(team, order.itemBytes())).limit(team.size()).toList();
  }

  /** Collective. Sorts an array, and returns how many elements this rank has sorted. */
  public static <T> long sort(DArray<T> array, Comparator<? super T> comparator, long heapBudget) {
    Codec<T> codec = array.codec();
    boolean natural = comparator.equals(Comparator.naturalOrder());
    boolean numbers = natural && List.of(Codecs.LONG, Codecs.INT, Codecs.DOUBLE).contains(codec);
    boolean strings = natural && codec.equals(Codecs.STRING);
    Agreement.same(
        array.team(),
        "a sort of %d %s%s"
            .formatted(
                array.length(), codec.name(), numbers || strings ? " in their natural order" : ""));
    array.team().barrier();
    if (array.length() == 0 || codec.fixedSize() == 0) { // Elements without bytes are all equal.
      return 0;
    }
    Order<?> order =
        numbers
            ? new NumberOrder(codec)
            : strings ? new StringOrder() : new ComparatorOrder<>(codec, comparator);
    return new SampleSort<>(array, order, heapBudget).run();
  }

  private long run() {
    try (BucketSort<K> bucket = new BucketSort<>(team, order, heapBudget)) {
      distribute(chooseSplitters());
      List<Items> sorted = new ArrayList<>(1);
      together(() -> sorted.add(bucket.sort(received)));
      writeBack(sorted.getFirst());
      return sorted.getFirst().count();
    } finally {
      received.forEach(Items::close);
    }
  }

  private long[] chooseSplitters() {
    long[][] chosen = {{}};
    together(
        () -> {
          if (team.rank() == 0) {
            chosen[0] = Splitters.choose(array, order, heapBudget);
          }
        });
    return team.broadcast(0, Codecs.LONGS, chosen[0]);
  }

  private void distribute(long[] splitterIndices) {
    long first = evenStart(team.rank());
    long count = evenStart(team.rank() + 1) - first;
    try (Shuffle shuffle =
        Shuffle.open(
            team,
            "a sort",
            (sender, chunk, from, to) -> received.get(sender).addChunk(chunk, from, to))) {
      together(
          () -> {
            Splitters<T, K> splitters = new Splitters<>(array, order, splitterIndices, heapBudget);
            ArrayAccess.encoded(array)
                .read(first, count, order.toItems(new Sender(shuffle, splitters, first)));
          });
    }
  }

  private long evenStart(int rank) {
    return array.length() / team.size() * rank + Math.min(rank, array.length() % team.size());
  }

  /** Sends consecutive items to their buckets. */
  private final class Sender implements EncodedArray.Sink {
    private final Shuffle shuffle;
    private final Splitters<T, K> splitters;
    private final int itemBytes = order.itemBytes();
    private long index;
    private @Nullable K lastKey;

    Sender(Shuffle shuffle, Splitters<T, K> splitters, long first) {
      this.shuffle = shuffle;
      this.splitters = splitters;
      this.index = first;
    }

    /** If this throws halfway through an item, the sort ends before anyone reads that item. */
    @Override
    public void accept(byte[] bytes, int at, int length) {
      K key = order.key(bytes, at, length, lastKey);
      lastKey = key;
      ByteWriter chunk = shuffle.to(splitters.bucketOf(key, index++));
      Items.write(itemBytes, bytes, at, length, chunk);
    }
  }

  private void writeBack(Items sorted) {
    long start = team.scan(sorted.count(), Long::sum) - sorted.count();
    team.barrier();
    try {
      ArrayAccess.encoded(array).write(start, elements -> sorted.drain(order.toElements(elements)));
    } catch (JobFailedException e) {
      throw e;
    } catch (RuntimeException | OutOfMemoryError e) { // Other elements have been overwritten.
      throw ContainerMemory.of(team).fail("cannot write its part of a sorted array back: " + e);
    }
    team.barrier();
  }

  private void together(Runnable part) {
    Agreement.together(team, "a sort", part);
  }
}
