package io.bcl4j.containers.table;

import java.util.Arrays;

/** Reads encoded requests for one mapped shard in groups, whose cache misses then overlap. */
final class RequestReader {
  private static final int GROUP = 64;

  final MappedChains chains;

  private final Request[] requests = new Request[GROUP];
  private final long[] homes = new long[GROUP];
  private int count;

  RequestReader(MappedChains chains) {
    this.chains = chains;
    Arrays.setAll(requests, _ -> new Request());
  }

  /** Reads the next group, fetches its home buckets, and returns where it ends. */
  int readGroup(byte[] bytes, int from, int to) {
    Shard shard = chains.shard;
    Shard.Size size = shard.size();
    int at = from;
    for (count = 0; count < GROUP && at < to; count++) {
      at = RequestLayout.read(shard.format, bytes, at, requests[count]);
      homes[count] = shard.home(size, requests[count].hash);
    }
    chains.prefetch(homes, count);
    return at;
  }

  int count() {
    return count;
  }

  Request get(int number) {
    return requests[number];
  }
}
