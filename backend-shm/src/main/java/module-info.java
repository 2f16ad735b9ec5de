import org.jspecify.annotations.NullMarked;

/** The backend {@code shm}: ranks on one host, over mapped off-heap memory. */
@NullMarked
module io.bcl4j.shm {
  requires io.bcl4j.core;

  provides io.bcl4j.core.spi.BackendProvider with
      io.bcl4j.shm.ShmProvider;
}
