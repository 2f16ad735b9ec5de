package io.bcl4j.launcher.rank;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.JobFailedException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Why a rank's program did not finish, as the rank tells it.
 *
 * @param text a stack trace, or for {@link Kind#REFUSED} a message
 */
public record Report(Kind kind, String text) {
  /** Whose fault it was. */
  public enum Kind {
    /** The program threw an exception of its own. */
    THROWN,
    /** The program threw because the job had failed. */
    ECHO,
    /** There is no such program. */
    REFUSED
  }

  static Report of(Throwable thrown) {
    hideWrapper(thrown, Collections.newSetFromMap(new IdentityHashMap<>()));
    StringWriter trace = new StringWriter();
    thrown.printStackTrace(new PrintWriter(trace));
    Kind kind = jobFailureIn(thrown) == null ? Kind.THROWN : Kind.ECHO;
    return new Report(kind, withoutSuppressedEcho(trace.toString()).stripTrailing());
  }

  /** Closing Bcl on the way out fails the job, which adds nothing to the exception itself. */
  private static String withoutSuppressedEcho(String trace) {
    String echo = "\tSuppressed: " + JobFailedException.class.getName();
    return trace.replaceAll("(?m)^" + echo + ".*\n(?:\t\t.*\n)*+", "");
  }

  /** Returns the job failure among an exception's causes: an executor, say, may have wrapped it. */
  static @Nullable JobFailedException jobFailureIn(Throwable thrown) {
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Throwable cause = thrown; cause != null && seen.add(cause); cause = cause.getCause()) {
      if (cause instanceof JobFailedException failure) {
        return failure;
      }
    }
    return null;
  }

  /** Makes stack traces end in the user's main, as they would under plain {@code java}. */
  private static void hideWrapper(Throwable thrown, Set<Throwable> seen) {
    if (!seen.add(thrown)) {
      return;
    }
    StackTraceElement[] frames = thrown.getStackTrace();
    int kept = frames.length;
    if (kept > 0 && frames[kept - 1].getClassName().equals(RankMain.class.getName())) {
      while (kept > 0 && isWrapper(frames[kept - 1].getClassName())) {
        kept--;
      }
      thrown.setStackTrace(Arrays.copyOf(frames, kept));
    }
    if (thrown.getCause() != null) {
      hideWrapper(thrown.getCause(), seen);
    }
    for (Throwable suppressed : thrown.getSuppressed()) {
      hideWrapper(suppressed, seen);
    }
  }

  private static boolean isWrapper(String className) {
    return className.equals(RankMain.class.getName())
        || className.equals(MainMethod.class.getName())
        || className.startsWith("java.lang.reflect.")
        || className.startsWith("java.lang.invoke.")
        || className.startsWith("jdk.internal.");
  }

  /** Returns the message for the user, with the stack trace. */
  public String describe(String rank) {
    return kind == Kind.REFUSED ? text : rank + " threw " + text;
  }

  byte[] encode() {
    return (kind + " " + text).getBytes(UTF_8);
  }

  /** Reads what a rank sent. */
  public static Report decode(byte[] bytes) {
    String[] parts = new String(bytes, UTF_8).split(" ", 2);
    return new Report(Kind.valueOf(parts[0]), parts[1]);
  }
}
