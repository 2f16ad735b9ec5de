package io.bcl4j.examples.sequence;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.Causes;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;

/**
 * What one rank found wrong with an input. It is kept as a value, since an exception on one rank
 * would fail the job. The team reports the refusal of the earliest input, whoever found it.
 */
record Refusal(int input, String message) {
  static final Refusal NONE = new Refusal(Integer.MAX_VALUE, "");

  static Refusal of(Input input, IOException cause) {
    return new Refusal(input.index(), input.displayName() + ": " + Causes.of(cause));
  }

  boolean exists() {
    return input != NONE.input;
  }

  Refusal orEarlier(Refusal other) {
    return other.input < input ? other : this;
  }

  /** Collective. Throws on every rank if any rank has a refusal. */
  void throwEarliest(Team team) throws CommandException {
    long earliest = team.allReduce(input, Math::min);
    if (earliest != NONE.input) {
      int finder = (int) team.allReduce(input == earliest ? team.rank() : team.size(), Math::min);
      throw new CommandException(
          CommandException.REFUSED, team.broadcast(finder, Codecs.STRING, message));
    }
  }
}
