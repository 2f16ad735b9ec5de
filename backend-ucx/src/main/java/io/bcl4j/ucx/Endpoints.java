package io.bcl4j.ucx;

import io.bcl4j.core.spi.JobContext;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.openucx.jucx.UcxException;
import org.openucx.jucx.ucp.UcpEndpoint;
import org.openucx.jucx.ucp.UcpEndpointParams;
import org.openucx.jucx.ucp.UcpWorker;

/** This rank's connections, each made on first use, and the news of one that has broken. */
final class Endpoints {
  /** A connection mostly breaks because a rank has ended, and the rendezvous knows better why. */
  private static final long GRACE_NANOS = 2_000_000_000;

  private record Loss(int rank, String cause, long since) {}

  private final JobContext job;
  private final UcpWorker worker;
  private final List<Profile> profiles;
  private final List<byte[]> contacts;

  /** JUCX holds them only weakly, and needs them to report an error. */
  private final @Nullable UcpEndpoint[] endpoints;

  private final AtomicReference<@Nullable Loss> firstLoss = new AtomicReference<>();

  Endpoints(JobContext job, UcpWorker worker, List<Profile> profiles, List<byte[]> contacts) {
    this.job = job;
    this.worker = worker;
    this.profiles = profiles;
    this.contacts = contacts;
    this.endpoints = new UcpEndpoint[job.size()];
  }

  Contact contact(int rank) {
    return Contact.decode(contacts.get(rank));
  }

  /** Returns whether UCX reaches a rank without a network. */
  boolean isNear(int rank) {
    return rank == job.rank() || profiles.get(job.rank()).sharesMemoryWith(profiles.get(rank));
  }

  /** Returns the endpoint to a rank, and waits for nobody. The caller holds the worker's lock. */
  UcpEndpoint to(int rank) {
    UcpEndpoint endpoint = endpoints[rank];
    if (endpoint == null) {
      endpoint = connect(rank);
      endpoints[rank] = endpoint;
    }
    return endpoint;
  }

  /**
   * Shared memory cannot report a failed peer, so asking for that would rule it out. It needs no
   * report either: a dead rank's segment stays mapped. Both ends must ask for the same.
   */
  private UcpEndpoint connect(int rank) {
    UcpEndpointParams params =
        new UcpEndpointParams()
            .setUcpAddress(contact(rank).worker())
            .setErrorHandler((_, _, message) -> lose(rank, message));
    try {
      return worker.newEndpoint(isNear(rank) ? params : params.setPeerErrorHandlingMode());
    } catch (UcxException e) {
      throw unreachable(rank, e);
    }
  }

  /** Fails the job. */
  RuntimeException unreachable(int rank, UcxException e) {
    return fail(rank, String.valueOf(e.getMessage()));
  }

  /**
   * Notes that an operation on a rank will never complete. {@link #check} ends the waits for it.
   */
  void lose(int rank, String cause) {
    firstLoss.compareAndSet(null, new Loss(rank, cause, System.nanoTime()));
  }

  /** Throws if the job has failed, and fails it if a connection has been broken for a while. */
  void check() {
    job.pause(0);
    Loss loss = firstLoss.get();
    if (loss != null && System.nanoTime() - loss.since() > GRACE_NANOS) {
      throw fail(loss.rank(), loss.cause());
    }
  }

  private RuntimeException fail(int rank, String cause) {
    return job.fail(
        rank,
        "cannot be reached over UCX from rank %d (%s). If it is running, check the firewall, UCX_TLS and UCX_NET_DEVICES."
            .formatted(job.rank(), cause));
  }
}
