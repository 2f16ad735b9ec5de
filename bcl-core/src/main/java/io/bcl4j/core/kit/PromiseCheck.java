package io.bcl4j.core.kit;

import io.bcl4j.core.internal.Audit;
import io.bcl4j.core.internal.CallSite;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Refuses what a view of a container does not offer. Under {@code --check} it also notes each kind
 * of action once in a phase, and under {@code --stats} it counts operations.
 */
final class PromiseCheck {
  /** What every operation does that is not through a LOCAL view. */
  private static final String SHARED_USE = "used it without the promise LOCAL";

  static final String LOCAL = "LOCAL";

  private final Lifetime lifetime;
  private final @Nullable Audit audit;
  final String promise;
  private final boolean local;
  private final List<String> refused;
  private final boolean observed;
  private final boolean allowsAll;
  private final Set<Action> noted = new HashSet<>();
  private long notedPhase = -1;

  /** An action that needs no further look. Threads may overwrite each other's. */
  private @Nullable Action allowed;

  /** The promise is empty for the container itself. */
  PromiseCheck(Lifetime lifetime, String promise, Action... refused) {
    this.lifetime = lifetime;
    this.audit = lifetime.self.audit();
    this.promise = promise;
    this.local = promise.equals(LOCAL);
    this.refused = Action.descriptions(refused);
    this.observed = lifetime.self.isObserved();
    this.allowsAll = refused.length == 0 && !observed;
  }

  /** Comes at the start of each operation, and closes one that it refuses. */
  @SuppressWarnings("ReferenceEquality") // Actions are constants, and this is only a short cut.
  void allow(Action action, Operation operation) {
    if (!allowsAll && action != allowed) {
      examine(action, operation);
    }
  }

  private void examine(Action action, Operation operation) {
    if (refused.contains(action.description)) {
      operation.close();
      throw new UnsupportedOperationException(
          "a view promising %s does not offer %s".formatted(promise, CallSite.here().method()));
    }
    if (!observed) {
      allowed = action;
      return;
    }
    lifetime.operations.increment();
    if (audit != null) {
      note(audit, action);
    }
  }

  private synchronized void note(Audit log, Action action) {
    if (notedPhase != log.phase()) {
      notedPhase = log.phase();
      noted.clear();
    }
    if (noted.add(action)) {
      String under = promise.isEmpty() ? "" : ", promising " + promise + ",";
      log.note(
          new Audit.Use(
              lifetime.id,
              lifetime.name,
              local ? List.of(action.description) : List.of(action.description, SHARED_USE),
              local
                  ? List.of(SHARED_USE)
                  : Stream.concat(refused.stream(), action.excluded.stream()).toList(),
              local || action.onOwnRankToo,
              lifetime.self.job().rank(),
              action.description + under + " at " + CallSite.here().place()));
    }
  }
}
