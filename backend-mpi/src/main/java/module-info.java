import org.jspecify.annotations.NullMarked;

/** The backend {@code mpi}: one-sided operations over the system's MPI library. */
@NullMarked
module io.bcl4j.mpi {
  requires io.bcl4j.core;

  provides io.bcl4j.core.spi.BackendProvider with
      io.bcl4j.mpi.MpiProvider;
}
