import org.jspecify.annotations.NullMarked;

/** The backend {@code ucx}: ranks on any hosts, over RDMA, TCP and shared memory. */
@NullMarked
@SuppressWarnings("requires-automatic") // JUCX has no module descriptor.
module io.bcl4j.ucx {
  requires io.bcl4j.core;
  requires jdk.management;
  requires jucx;

  provides io.bcl4j.core.spi.BackendProvider with
      io.bcl4j.ucx.UcxProvider;
}
