package io.bcl4j.mpi;

import java.lang.foreign.SymbolLookup;

/**
 * What differs between the two families of MPI libraries. Intel's and Cray's belong to MPICH's.
 *
 * @param world {@code MPI_COMM_WORLD}
 * @param bytes {@code MPI_BYTE}
 * @param errorsReturn {@code MPI_ERRORS_RETURN}
 * @param anySource {@code MPI_ANY_SOURCE}
 * @param sourceOffset where a status has the source. The tag follows it
 */
record Abi(long world, long bytes, long errorsReturn, int anySource, int sourceOffset) {
  static final int ANY_TAG = -1;
  static final int THREAD_MULTIPLE = 3;

  /** Enough for either family. */
  static final int STATUS_BYTES = 32;

  /** Open MPI's handles are the addresses of symbols, and MPICH's are constants of 4 bytes. */
  static Abi of(SymbolLookup library) {
    if (library.find("ompi_mpi_comm_world").isEmpty()) {
      return new Abi(0x4400_0000, 0x4C00_010D, 0x5400_0001, -2, 2 * Integer.BYTES);
    }
    return new Abi(
        library.findOrThrow("ompi_mpi_comm_world").address(),
        library.findOrThrow("ompi_mpi_byte").address(),
        library.findOrThrow("ompi_mpi_errors_return").address(),
        -1,
        0);
  }
}
