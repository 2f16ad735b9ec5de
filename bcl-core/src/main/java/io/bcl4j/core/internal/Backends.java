package io.bcl4j.core.internal;

import io.bcl4j.core.spi.BackendProvider;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;

/** Finds backends by name. */
public final class Backends {
  /** The backend of a job on one host. */
  public static final String DEFAULT = "shm";

  private Backends() {}

  /** Returns the backends on the class path or module path. */
  public static List<BackendProvider> all() {
    List<BackendProvider> all = new ArrayList<>();
    ServiceLoader.load(BackendProvider.class, Backends.class.getClassLoader()).forEach(all::add);
    return all;
  }

  /** Returns the backend of that name, or throws {@link IllegalArgumentException}. */
  public static BackendProvider find(String name) {
    List<String> names = new ArrayList<>();
    for (BackendProvider provider : all()) {
      if (provider.name().equals(name)) {
        return provider;
      }
      names.add(provider.name());
    }
    throw new IllegalArgumentException(
        "there is no backend '%s' on the class path, which has %s. The backends shm, ucx, mpi and mpj are in io.bcl4j:backend-NAME."
            .formatted(name, names.isEmpty() ? "none" : String.join(", ", names)));
  }
}
