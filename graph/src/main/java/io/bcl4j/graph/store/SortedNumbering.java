package io.bcl4j.graph.store;

import io.bcl4j.containers.DArray;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.Shuffle;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.LittleEndian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Numbers vertices with any labels, in global memory. Each rank receives one range of labels, sorts
 * them, and tells their numbers to the ranks that have sent them.
 */
final class SortedNumbering implements Numbering, AutoCloseable {
  private static final String PURPOSE = "numbering a graph's vertices";

  // The samples take at most 1 MB. Names that share a longer prefix are sorted by one rank.
  private static final int SAMPLES = 4096;
  private static final int SAMPLE_WORDS = 30;

  /** About what a label takes on the heap besides its words. */
  private static final int OBJECT_BYTES = 48;

  private final Team team;
  private final boolean named;
  private final SmallIds small;

  /** The labels in this rank's edges. The small ids are added last, in their order. */
  private final LabelTable own;

  private final int firstSmall;

  /** The number of each label in {@link #own}. */
  private final LocalLongs numbers;

  /** This rank's range of labels, and their indices in sorted order. */
  private final LabelTable range;

  private final LocalLongs order;

  /** Two words for each label received: the sender above its index there, and its index here. */
  private final LongSpill requests;

  private int count;
  private int first;

  SortedNumbering(Team team, boolean named, SmallIds small, LabelTable own) {
    this.team = team;
    this.named = named;
    this.small = small;
    this.own = own;
    this.firstSmall = own.size();
    this.numbers = new LocalLongs(team);
    this.range = new LabelTable(team, named);
    this.order = new LocalLongs(team);
    this.requests = new LongSpill(team, LongSpill.CHUNK_BYTES);
  }

  /** Collective. Works out the numbers, and frees the table of this rank's labels. */
  void number() {
    Agreement.together(team, Assembly.DOING, this::addSmallIds);
    long[][] splitters = splitters();
    try (Shuffle shuffle = Shuffle.open(team, PURPOSE, this::receiveLabels)) {
      Agreement.together(team, Assembly.DOING, () -> sendLabels(shuffle, splitters));
    }
    range.seal();
    long total = team.allReduce(range.size(), Long::sum);
    if (total > Partition.MOST_VERTICES) {
      throw new IllegalArgumentException(
          "a graph may have " + Partition.MOST_VERTICES + " vertices, and this has " + total);
    }
    count = (int) total;
    first = (int) team.scan(range.size(), Long::sum) - range.size();
    Agreement.together(
        team,
        Assembly.DOING,
        () -> {
          own.close();
          numbers.growTo(own.size());
          range.sortInto(order);
        });
    try (Shuffle shuffle = Shuffle.open(team, PURPOSE, this::receiveNumbers)) {
      Agreement.together(team, Assembly.DOING, () -> sendNumbers(shuffle));
    }
  }

  private void addSmallIds() {
    small.number();
    for (int id = small.next(0); id >= 0; id = small.next(id + 1)) {
      own.indexOf(new long[] {id});
    }
    own.seal();
  }

  /** Collective. Returns the least label of each range but the first, or none if there is none. */
  private long[][] splitters() {
    long end = team.scan(own.size(), Long::sum);
    long start = end - own.size();
    long stride = team.allReduce(own.size(), Long::sum) / SAMPLES + 1;
    SplittableRandom random = new SplittableRandom(team.rank());
    List<long[]> samples = new ArrayList<>();
    for (long n = Math.ceilDiv(start, stride); n < Math.ceilDiv(end, stride); n++) {
      samples.add(own.prefix(random.nextInt(own.size()), SAMPLE_WORDS));
    }
    long[][] all =
        team.allGather(Codecs.listOf(Codecs.LONGS), samples).stream()
            .flatMap(List::stream)
            .sorted(Arrays::compare)
            .toArray(long[][]::new);
    long[][] splitters = new long[all.length == 0 ? 0 : team.size() - 1][];
    Arrays.setAll(splitters, i -> all[(int) ((i + 1L) * all.length / team.size())]);
    return splitters;
  }

  private void sendLabels(Shuffle shuffle, long[][] splitters) {
    for (int index = 0; index < own.size(); index++) {
      long[] label = own.get(index);
      int found = Arrays.binarySearch(splitters, label, Arrays::compare);
      ByteWriter out = shuffle.to(found < 0 ? ~found : found + 1);
      out.writeInt(index);
      out.write(Codecs.LONGS, label);
    }
  }

  private void receiveLabels(int sender, byte[] chunk, int from, int to) {
    for (ByteReader in = new ByteReader().reset(chunk, from, to - from); in.remaining() > 0; ) {
      long origin = (long) sender << Integer.SIZE | in.readInt();
      int index = range.indexOf(in.read(Codecs.LONGS));
      requests.add(origin);
      requests.add(index);
    }
  }

  private void sendNumbers(Shuffle shuffle) {
    try (LocalLongs positions = new LocalLongs(team)) {
      positions.growTo(range.size());
      for (int position = 0; position < range.size(); position++) {
        positions.set(order.get(position), position);
      }
      requests.drain(
          (chunk, length) -> {
            for (int at = 0; at < length; at += 2 * Long.BYTES) {
              long origin = LittleEndian.getLong(chunk, at);
              long position = positions.get(LittleEndian.getLong(chunk, at + Long.BYTES));
              ByteWriter out = shuffle.to((int) (origin >>> Integer.SIZE));
              out.writeInt((int) origin);
              out.writeInt(first + (int) position);
            }
          });
    }
  }

  private void receiveNumbers(int sender, byte[] chunk, int from, int to) {
    for (int at = from; at < to; at += 2 * Integer.BYTES) {
      numbers.set(LittleEndian.getInt(chunk, at), LittleEndian.getInt(chunk, at + Integer.BYTES));
    }
  }

  @Override
  public int count() {
    return count;
  }

  @Override
  public boolean named() {
    return named;
  }

  @Override
  public boolean hasSharedCodes() {
    return false;
  }

  @Override
  public int numberOf(int code) {
    return (int) numbers.get(code < 0 ? ~code : firstSmall + small.positionOf(code));
  }

  /** Frees the labels too, since the edges are sorted next and need the memory. */
  @Override
  public void writeLabels(DArray<Object> labels) {
    for (int done = 0; done < range.size(); ) {
      List<Object> batch = new ArrayList<>();
      for (long bytes = 0; bytes < BATCH_BYTES && done + batch.size() < range.size(); ) {
        long[] label = range.get((int) order.get(done + batch.size()));
        batch.add(named ? Label.nameOf(label) : (Object) label[0]);
        bytes += OBJECT_BYTES + (long) label.length * Long.BYTES;
      }
      labels.setRange((long) first + done, batch);
      done += batch.size();
    }
    range.close();
    order.close();
  }

  @Override
  public void close() {
    numbers.close();
    range.close();
    order.close();
    requests.close();
  }
}
