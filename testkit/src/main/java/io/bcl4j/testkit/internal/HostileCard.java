package io.bcl4j.testkit.internal;

import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.BackendProvider;
import io.bcl4j.core.spi.JobContext;
import io.bcl4j.testkit.HostileBackend;

/** Offers {@link HostileBackend#asCard} under its name. */
public final class HostileCard implements BackendProvider {
  private final BackendProvider card = new HostileBackend().asCard();

  /** For the service loader. */
  public HostileCard() {}

  @Override
  public String name() {
    return card.name();
  }

  @Override
  public Backend open(JobContext job) {
    return card.open(job);
  }
}
