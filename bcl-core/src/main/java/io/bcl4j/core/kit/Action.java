package io.bcl4j.core.kit;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A kind of operation on a container, as promises and {@code --check} tell them apart. Actions with
 * the same description are the same kind. Keep each in a constant.
 */
public final class Action {
  final String description;
  final List<String> excluded;
  final boolean onOwnRankToo;

  private Action(String description, List<String> excluded, boolean onOwnRankToo) {
    this.description = description;
    this.excluded = excluded;
    this.onOwnRankToo = onOwnRankToo;
  }

  /** Returns an action. Its description completes "rank 2 …", as "changed it" does. */
  public static Action of(String description) {
    return new Action(Objects.requireNonNull(description, "description"), List.of(), true);
  }

  /**
   * Returns this action for a protocol that needs a barrier between it and any of the others.
   *
   * @throws IllegalStateException if it excludes some already
   */
  public Action excluding(Action... others) {
    return excluding(others, true);
  }

  /** Does what {@link #excluding} does, but allows the others on the rank that does this one. */
  public Action excludingOnOtherRanks(Action... others) {
    return excluding(others, false);
  }

  private Action excluding(Action[] others, boolean ownRankToo) {
    if (!excluded.isEmpty()) {
      throw new IllegalStateException("name all that an action excludes in one call");
    }
    return new Action(description, descriptions(others), ownRankToo);
  }

  static List<String> descriptions(Action... actions) {
    return Stream.of(actions).map(action -> action.description).toList();
  }
}
