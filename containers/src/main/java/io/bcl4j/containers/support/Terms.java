package io.bcl4j.containers.support;

import io.bcl4j.core.internal.Audit;
import io.bcl4j.core.internal.CallSite;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codecs;
import org.jspecify.annotations.Nullable;

/**
 * What one view of a container may do, and what it asks of everyone else. Under {@code --check} it
 * notes each kind of operation once in a phase. Otherwise an operation pays for testing one bit.
 */
public final class Terms {
  /** Done by every operation that is not through a LOCAL view. */
  private static final int SHARING = 1 << 30;

  private final RankTeam team;
  private final @Nullable Audit audit;
  private final String container;
  private final String promise;
  private final int refused;
  private final int ruledOut;
  private final int unchecked;
  private long notedPhase = -1;
  private int noted;

  private Terms(RankTeam team, String container, String promise, int refused, int ruledOut) {
    this.team = team;
    this.audit = team.self().audit();
    this.container = container;
    this.promise = promise;
    this.refused = refused;
    this.ruledOut = ruledOut;
    this.unchecked = audit == null ? ~refused : 0;
  }

  /** Collective. Returns the terms of a new container, which allow everything. */
  public static Terms open(RankTeam team, String kind) {
    String name = "a " + kind;
    if (team.self().audit() != null || team.self().stats() != null) {
      String own =
          "the %s that rank %d made at %s, after %d barriers"
              .formatted(kind, team.globalRank(0), CallSite.here().place(), team.self().barriers());
      name = team.broadcast(0, Codecs.STRING, own);
    }
    return new Terms(team, name, "", 0, 0);
  }

  /** Returns what reports call the container. */
  public String container() {
    return container;
  }

  /** Returns the terms of a view that promises that nobody does these things. */
  public Terms promising(String name, Action... nobodyDoes) {
    return new Terms(team, container, name, Action.bits(nobodyDoes), Action.bits(nobodyDoes));
  }

  /** Returns the terms of a view that promises that all use only their own share. */
  public Terms local() {
    return new Terms(team, container, "LOCAL", Action.SURVEY.bit, SHARING);
  }

  /** Returns whether these are the terms of {@link #local}. */
  public boolean isLocal() {
    return ruledOut == SHARING;
  }

  /**
   * Comes before each operation.
   *
   * @throws UnsupportedOperationException if the view's promise rules the operation out
   */
  public void allow(Action action) {
    allow(action, 0);
  }

  /** As {@link #allow(Action)}, for an operation that rules others out by its nature. */
  public void allow(Action action, int excludes) {
    if ((unchecked & action.bit) == 0) {
      examine(action, excludes);
    }
  }

  private synchronized void examine(Action action, int excludes) {
    if ((refused & action.bit) != 0) {
      throw new UnsupportedOperationException(
          "a view promising %s does not offer %s".formatted(promise, CallSite.here().method()));
    }
    if (audit == null) {
      return;
    }
    if (notedPhase != audit.phase()) {
      notedPhase = audit.phase();
      noted = 0;
    }
    if ((noted & action.bit) == 0) {
      noted |= action.bit;
      boolean local = isLocal();
      String under = promise.isEmpty() ? "" : ", promising " + promise + ",";
      audit.note(
          new Audit.Deed(
              container,
              action.bit | (local ? 0 : SHARING),
              local ? SHARING : ruledOut | excludes,
              local || action != Action.IN_PLACE,
              team.globalRank(team.rank()),
              action.did + under + " at " + CallSite.here().place()));
    }
  }
}
