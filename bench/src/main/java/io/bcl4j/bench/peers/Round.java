package io.bcl4j.bench.peers;

import io.bcl4j.bench.harness.Samples;
import io.bcl4j.core.Bcl;
import java.util.function.LongSupplier;

/**
 * One turn of a new map. Each rank puts its own keys, with their numbers as values, and then gets
 * those of the next rank.
 *
 * @param entries the number of keys of each rank
 */
record Round(Bcl bcl, int entries, boolean warmUp) {
  int own() {
    return bcl.rank();
  }

  int other() {
    return (bcl.rank() + 1) % bcl.size();
  }

  long total() {
    return (long) entries * bcl.size();
  }

  /** Collective. */
  void time(String name, Runnable work) {
    Samples.time(bcl, warmUp, name, entries, work);
  }

  /** Collective. Times gets that return the sum of the values, and checks it. */
  void timeGets(String name, LongSupplier gets) {
    time(name, () -> checkSum(gets.getAsLong()));
  }

  void checkSum(long sum) {
    Samples.check(sum == (long) entries * (entries - 1) / 2, "the sum of the values");
  }

  void checkSize(long size) {
    Samples.check(size == total(), "the number of entries");
  }
}
