package io.bcl4j.mpi;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * This process's MPI, and a communicator that no message of the program can match. MPI starts only
 * once, so both last until the process ends. Any thread may send and receive, and no call here
 * waits.
 */
final class Mpi {
  /** What has arrived. */
  record Envelope(int source, int tag, int length) {}

  /**
   * An operation under way. One thread at a time may use it. Its memory lives as long as it does.
   */
  final class Transfer {
    private static final int FLAG = Long.BYTES;
    private static final int STATUS = 2 * Long.BYTES;

    final MemorySegment buffer;

    /** The request, a flag and a status. */
    private final MemorySegment state =
        Arena.ofAuto().allocate(STATUS + Abi.STATUS_BYTES, Long.BYTES);

    /** MPI ends the process if it is asked to cancel a request that is complete. */
    private boolean receiving;

    Transfer(MemorySegment buffer) {
      this.buffer = buffer;
    }

    void send(int rank, int tag, int length) {
      library.check(
          Library.call(
              isend,
              buffer.address(),
              length,
              abi.bytes(),
              rank,
              tag,
              communicator,
              state.address()));
    }

    void receive(int source, int tag) {
      library.check(
          Library.call(
              irecv,
              buffer.address(),
              buffer.byteSize(),
              abi.bytes(),
              source,
              tag,
              communicator,
              state.address()));
      receiving = true;
    }

    /** Lets MPI make progress, and returns whether the operation is complete. */
    boolean test() {
      call(test, state.address(), state.address() + FLAG, state.address() + STATUS);
      boolean complete = state.get(JAVA_INT, FLAG) != 0;
      receiving &= !complete;
      return complete;
    }

    /** Describes a receive that is complete. */
    Envelope envelope() {
      call(getCount, state.address() + STATUS, abi.bytes(), state.address() + FLAG);
      long source = STATUS + (long) abi.sourceOffset();
      return new Envelope(
          state.get(JAVA_INT, source),
          state.get(JAVA_INT, source + Integer.BYTES),
          state.get(JAVA_INT, FLAG));
    }

    void cancel() {
      if (receiving) {
        call(library.function("MPI_Cancel"), state.address(), 0, 0);
      }
    }
  }

  final Abi abi;

  private final Library library;
  private final long communicator;
  private final MemorySegment isend;
  private final MemorySegment irecv;
  private final MemorySegment test;
  private final MemorySegment getCount;
  private final MemorySegment requestFree;

  /** Collective, once MPI has started. It waits inside MPI for the other ranks. */
  Mpi(Library library) {
    this.library = library;
    this.abi = library.abi;
    this.communicator = library.result("MPI_Comm_dup", abi.world());
    this.isend = library.function("MPI_Isend");
    this.irecv = library.function("MPI_Irecv");
    this.test = library.function("MPI_Test");
    this.getCount = library.function("MPI_Get_count");
    this.requestFree = library.function("MPI_Request_free");
    call(library.function("MPI_Comm_set_errhandler"), communicator, abi.errorsReturn(), 0);
  }

  private void call(MemorySegment function, long a, long b, long c) {
    library.check(Library.call(function, a, b, c, 0, 0, 0, 0));
  }

  /**
   * Starts a send that goes on unwatched. The caller keeps the buffer until it knows of the
   * arrival.
   */
  void sendAndForget(MemorySegment buffer, int length, int rank, int tag) {
    try (Arena arena = Arena.ofConfined()) {
      long request = arena.allocate(JAVA_LONG).address();
      library.check(
          Library.call(
              isend, buffer.address(), length, abi.bytes(), rank, tag, communicator, request));
      call(requestFree, request, 0, 0);
    }
  }

  Transfer newTransfer(int bytes) {
    return new Transfer(Arena.ofAuto().allocate(bytes));
  }
}
