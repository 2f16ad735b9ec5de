package io.bcl4j.core.internal;

import java.util.Locale;
import java.util.Optional;

/** The user's settings: {@code BCL_SHM_DIR} in the environment, or {@code -Dbcl.shm.dir}. */
public final class Settings {
  private Settings() {}

  /** Returns a setting by its environment name. The system property wins; empty means unset. */
  public static Optional<String> get(String name) {
    String value = System.getProperty(name.toLowerCase(Locale.ROOT).replace('_', '.'));
    if (value == null) {
      value = System.getenv(name);
    }
    return value == null || value.isEmpty() ? Optional.empty() : Optional.of(value);
  }
}
