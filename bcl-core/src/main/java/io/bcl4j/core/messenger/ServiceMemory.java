package io.bcl4j.core.messenger;

import io.bcl4j.core.GlobalMemory;
import io.bcl4j.core.spi.Network;
import io.bcl4j.core.spi.Service;
import org.jspecify.annotations.Nullable;

/** What the messenger uses of {@link io.bcl4j.core.kit.ContainerMemory}, which describes it. */
public interface ServiceMemory {
  Network network(int rank);

  GlobalMemory exclusive();

  /** Does {@link io.bcl4j.core.spi.Backend#progress}. */
  void progress();

  void serve(long address, @Nullable Service service);

  void callAsync(long address, byte[] request, int length, byte[] reply, int room);
}
