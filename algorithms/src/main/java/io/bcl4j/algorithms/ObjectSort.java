package io.bcl4j.algorithms;

import io.bcl4j.containers.DArray;
import io.bcl4j.containers.Exchange;
import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.core.kit.ContainerMemory;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A sample sort of objects. Each rank reads an even part of the array, sends each element to the
 * rank of its bucket, and sorts what it gets. Nothing is written until all have done that.
 */
final class ObjectSort<T> {
  private static final int PARCEL_BYTES = 8 << 10;

  private final DArray<T> array;
  private final Team team;
  private final Comparator<? super T> comparator;

  /** This rank's bucket, by the rank that each element has come from. */
  private final List<List<T>> received = new ArrayList<>();

  ObjectSort(DArray<T> array, Comparator<? super T> comparator) {
    this.array = array;
    this.team = array.team();
    this.comparator = comparator;
    IntStream.range(0, team.size()).forEach(_ -> received.add(new ArrayList<>()));
  }

  long run() {
    Share part = Share.even(team, array.length());
    long first = part.index().applyAsLong(0);
    List<T> own = new ArrayList<>();
    together(
        () ->
            part.blocks(array.length())
                .forEach(at -> own.addAll(array.getRange(at.get(0), at.count))));
    deal(
        own, first, Splitters.choose(team, array.codec(), comparator, first, own.size(), own::get));
    together(
        () -> {
          received.forEach(own::addAll);
          received.clear();
          sort(own);
        });
    long start = team.scan(own.size(), Long::sum) - own.size();
    team.barrier();
    try {
      array.setRange(start, own);
    } catch (RuntimeException | OutOfMemoryError e) {
      // Other elements have been overwritten by now, and are only on the ranks' heaps.
      throw ContainerMemory.of(team).fail("cannot write its part of a sorted array back: " + e);
    }
    team.barrier();
    return own.size();
  }

  @SuppressWarnings("unchecked") // The codec is that of strings.
  private void sort(List<T> bucket) {
    if (array.codec().equals(Codecs.STRING) && comparator.equals(Comparator.naturalOrder())) {
      StringSort.sort((List<String>) bucket);
    } else {
      bucket.sort(comparator);
    }
  }

  /** Empties the list as it goes, so that what has been sent leaves the heap. */
  private void deal(List<T> own, long first, List<Indexed<T>> splitters) {
    try (Exchange<Indexed<byte[]>> exchange =
        Exchange.open(team, Indexed.codec(Codecs.BYTES), (parcel, _) -> receive(parcel))) {
      together(
          () -> {
            List<ByteWriter> parcels = Stream.generate(ByteWriter::new).limit(team.size()).toList();
            T placeholder = own.isEmpty() ? null : own.getFirst();
            for (int i = 0; i < own.size(); i++) {
              T value = own.set(i, Objects.requireNonNull(placeholder));
              int bucket = bucketOf(value, first + i, splitters);
              if (bucket == team.rank()) {
                received.get(bucket).add(value);
                continue;
              }
              ByteWriter parcel = parcels.get(bucket);
              parcel.writeBoolean(true);
              parcel.write(array.codec(), value);
              if (parcel.size() >= PARCEL_BYTES) {
                send(exchange, bucket, parcel);
              }
            }
            IntStream.range(0, team.size())
                .filter(bucket -> parcels.get(bucket).size() > 0)
                .forEach(bucket -> send(exchange, bucket, parcels.get(bucket)));
            own.clear();
          });
    }
  }

  /**
   * In a parcel each element follows a true, and a false ends them. The index is the sender's rank.
   */
  private void send(Exchange<Indexed<byte[]>> exchange, int bucket, ByteWriter parcel) {
    parcel.writeBoolean(false);
    exchange.send(bucket, new Indexed<>(parcel.toByteArray(), team.rank()));
    parcel.truncate(0);
  }

  private void receive(Indexed<byte[]> parcel) {
    for (ByteReader in = new ByteReader(parcel.value()); in.readBoolean(); ) {
      received.get((int) parcel.index()).add(in.read(array.codec()));
    }
  }

  private int bucketOf(T value, long index, List<Indexed<T>> splitters) {
    return (int)
        Algorithms.search(
            splitters.size(),
            i -> {
              Indexed<T> splitter = splitters.get((int) i);
              int order = comparator.compare(splitter.value(), value);
              return order > 0 || (order == 0 && splitter.index() > index);
            });
  }

  private void together(Runnable part) {
    Agreement.together(team, "a sort", part);
  }
}
