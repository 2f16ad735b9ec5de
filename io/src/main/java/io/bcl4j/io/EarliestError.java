package io.bcl4j.io;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;

/**
 * The earliest damage that one rank has found. It is kept as a value, since an exception on one
 * rank would fail the job. The team reports the earliest of all, whoever found it.
 */
final class EarliestError {
  private int input = Integer.MAX_VALUE;
  private long line;
  private String message = "";

  /** Notes damage that was found after the start of a line. */
  synchronized void note(Input damaged, long fromLine, IOException cause) {
    if (precedes(damaged.index(), fromLine)) {
      input = damaged.index();
      line = fromLine;
      message = damaged.displayName() + ": " + Causes.of(cause);
    }
  }

  /** Returns whether a place comes before all known damage, and so is worth reading. */
  synchronized boolean precedes(int otherInput, long otherLine) {
    return otherInput < input || (otherInput == input && otherLine < line);
  }

  synchronized boolean exists() {
    return !message.isEmpty();
  }

  synchronized String message() {
    return message;
  }

  /** Collective. Throws on every rank if any rank has found damage. */
  void throwEarliest(Team team) throws IOException {
    long[] own;
    String text;
    synchronized (this) {
      own = new long[] {input, line};
      text = message;
    }
    long first = team.allReduce(own[0], Math::min);
    if (first != Integer.MAX_VALUE) {
      long firstLine = team.allReduce(own[0] == first ? own[1] : Long.MAX_VALUE, Math::min);
      boolean found = own[0] == first && own[1] == firstLine;
      int finder = (int) team.allReduce(found ? team.rank() : team.size(), Math::min);
      throw new IOException(team.broadcast(finder, Codecs.STRING, text));
    }
  }
}
