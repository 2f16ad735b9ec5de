package io.bcl4j.containers.table;

import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.spi.Service;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.LittleEndian;
import org.jspecify.annotations.Nullable;

/**
 * Carries out other ranks' requests on this rank's shard, in place, on whichever thread the backend
 * answers them. That thread must never wait. So it goes through a message only up to the first
 * request that it cannot do at once, and the caller tries the rest again.
 *
 * <pre>
 * reply  0 DONE      how many requests were carried out
 *        4 OBSTACLE  why the next was not
 *        8 replies   see RequestLayout
 * </pre>
 */
final class OwnerService implements Service {
  static final int DONE = 0;
  static final int OBSTACLE = 4;
  static final int FIRST_REPLY = 8;

  /** A lock that one of this rank's threads holds is soon free. */
  private static final int TRIES = 64;

  private final Table shared;
  private @Nullable RequestReader reader;

  OwnerService(Table shared) {
    this.shared = shared;
  }

  @Override
  public void serve(long offset, byte[] message, int length, ByteWriter reply, int room) {
    RequestReader requests =
        reader == null ? new RequestReader(shared.local().ownChains()) : reader;
    reader = requests;
    reply.writeLong(0);
    int done = 0;
    for (int at = 0; at < length; ) {
      at = requests.readGroup(message, at, length);
      for (int i = 0; i < requests.count(); i++, done++) {
        Request request = requests.get(i);
        request.mostOld = room - reply.size() - RequestLayout.OVERHEAD;
        if (!tryRun(requests.chains, request)) {
          LittleEndian.setInt(reply.array(), OBSTACLE, request.obstacle);
          at = length;
          break;
        }
        RequestLayout.writeReply(shared.format, request, reply);
      }
    }
    LittleEndian.setInt(reply.array(), DONE, done);
  }

  private boolean tryRun(MappedChains chains, Request request) {
    try {
      for (int attempt = 0; attempt < TRIES && request.obstacle != Request.REFUSED; attempt++) {
        if (request.mostOld < 0) {
          request.obstacle = Request.REFUSED;
        } else if (chains.tryRun(request)) {
          Growth.after(request, chains.shard, shared.purpose);
          return true;
        } else if (request.obstacle == Request.MOVED) {
          request.obstacle = Request.BUSY;
          chains.shard.refresh();
        }
        Thread.onSpinWait();
      }
    } catch (OutOfGlobalMemoryException | IllegalArgumentException forTheCallerToFind) {
      request.obstacle = Request.REFUSED;
    }
    return false;
  }
}
