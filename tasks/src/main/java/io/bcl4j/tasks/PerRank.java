package io.bcl4j.tasks;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Capturable;
import io.bcl4j.core.kit.Container;
import io.bcl4j.core.kit.Handle;
import io.bcl4j.core.kit.Storage;

/**
 * Each rank's own value, behind one handle that tasks may capture. The value never travels. Tasks
 * run on many threads at once, so it must be safe for that.
 *
 * @param <T> the type of the values
 */
public final class PerRank<T> implements Capturable, AutoCloseable {
  private final T own;
  private final Container<Storage> container;

  PerRank(Team team, T own) {
    this.own = own;
    this.container = Container.create(team, "PerRank", "", () -> () -> {});
    container.makeCapturable(this, _ -> this);
  }

  /** Returns the value of the rank that this runs on. */
  public T get() {
    return own;
  }

  /** Lets remote calls capture it. It costs no round trip. */
  @Override
  public Handle handle() {
    return container.handle();
  }

  /** Collective. Lets go of the values, as closing the team would. */
  @Override
  public void close() {
    container.close();
  }
}
