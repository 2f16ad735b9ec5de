package io.bcl4j.ucx;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * A rank that is reached with UCX's one-sided operations, and the transfers that are open on it. It
 * changes only under the worker's lock. The volatile fields tell a thread without the lock whether
 * it has anything to wait for.
 */
final class Peer {
  final int rank;
  final long endpoint;
  final long key;
  final long base;

  /** Whether a put has been posted since the last flush was. */
  volatile boolean written;

  private final Endpoints endpoints;
  private final Deque<Transfer> open = new ArrayDeque<>();
  private volatile long started;
  private volatile long finished;

  Peer(int rank, Endpoints endpoints) {
    this.rank = rank;
    this.endpoints = endpoints;
    this.endpoint = endpoints.to(rank);
    this.key = endpoints.unpackKey(rank);
    this.base = endpoints.base(rank);
  }

  long started() {
    return started;
  }

  /** Returns whether the first {@code count} transfers have delivered their results. */
  boolean hasFinished(long count) {
    return finished >= count;
  }

  void add(Transfer transfer) {
    open.addLast(transfer);
    started = finished + open.size();
  }

  /** Delivers the results of the oldest transfers that are complete. A failed one stays open. */
  void collect() {
    while (!open.isEmpty()) {
      Transfer oldest = open.getFirst();
      long status = oldest.request < 0 ? oldest.request : Ucp.status(oldest.request);
      if (status != Ucp.OK) {
        if (status != Ucp.IN_PROGRESS) {
          endpoints.lose(rank, status);
        }
        return;
      }
      Ucp.free(oldest.request);
      oldest.request = Ucp.DONE;
      open.removeFirst().deliver();
      finished = started - open.size();
    }
  }

  boolean isAtWork() {
    collect();
    return !open.isEmpty();
  }
}
