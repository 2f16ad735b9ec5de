package io.bcl4j.tasks;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import java.util.stream.Stream;

/** An exception, as it travels. {@code cause} has one element or none. */
record Failure(
    int rank,
    String className,
    String message,
    List<Frame> frames,
    List<Failure> cause,
    List<Failure> suppressed) {
  record Frame(String className, String method, String file, int line) {}

  private static final int DEEPEST = 32;
  private static final int MOST_FRAMES = 64;

  /** Derived at the first failure, which few jobs have. */
  private static final class Lists {
    static final Codec<List<Failure>> CODEC = Codecs.listOf(Codecs.of(Failure.class));
  }

  static void write(List<Failure> failures, ByteWriter out) {
    out.writeBoolean(!failures.isEmpty());
    if (!failures.isEmpty()) {
      out.write(Lists.CODEC, failures);
    }
  }

  static List<Failure> read(ByteReader in) {
    return in.readBoolean() ? in.read(Lists.CODEC) : List.of();
  }

  static Failure of(int rank, Throwable thrown) {
    return of(rank, thrown, Collections.newSetFromMap(new IdentityHashMap<>()), 0);
  }

  /** One that a task only passes on stays what it was, also if a future has wrapped it. */
  private static Failure of(int rank, Throwable thrown, Set<Throwable> seen, int depth) {
    if ((thrown instanceof CompletionException || thrown instanceof ExecutionException)
        && thrown.getCause() instanceof TaskFailedException passed
        && thrown.getSuppressed().length == 0) {
      return of(rank, passed, seen, depth);
    }
    seen.add(thrown);
    Function<Stream<Throwable>, List<Failure>> nested =
        inner ->
            inner
                .filter(one -> depth < DEEPEST && !seen.contains(one))
                .map(one -> of(rank, one, seen, depth + 1))
                .toList();
    List<Frame> frames =
        Stream.of(thrown.getStackTrace())
            .limit(MOST_FRAMES)
            .map(
                at ->
                    new Frame(
                        at.getClassName(),
                        at.getMethodName(),
                        Objects.requireNonNullElse(at.getFileName(), ""),
                        at.getLineNumber()))
            .toList();
    List<Failure> cause = nested.apply(Stream.ofNullable(thrown.getCause()));
    List<Failure> suppressed = nested.apply(Stream.of(thrown.getSuppressed()));
    return thrown instanceof TaskFailedException remote
        ? new Failure(
            remote.rank(), remote.className(), remote.originalMessage(), frames, cause, suppressed)
        : new Failure(
            rank, thrown.getClass().getName(), messageOf(thrown), frames, cause, suppressed);
  }

  private static String messageOf(Throwable thrown) {
    try {
      return Objects.requireNonNullElse(thrown.getMessage(), "");
    } catch (RuntimeException | Error broken) {
      return "";
    }
  }

  Failure withMessage(String other) {
    return new Failure(rank, className, other, frames, cause, suppressed);
  }

  /** Returns the first, with the others suppressed. */
  static TaskFailedException toException(List<Failure> all) {
    TaskFailedException first = all.getFirst().toException();
    all.stream().skip(1).forEach(other -> first.addSuppressed(other.toException()));
    return first;
  }

  TaskFailedException toException() {
    TaskFailedException exception = new TaskFailedException(rank, className, message);
    exception.setStackTrace(
        frames.stream()
            .map(
                at ->
                    new StackTraceElement(
                        at.className(),
                        at.method(),
                        at.file().isEmpty() ? null : at.file(),
                        at.line()))
            .toArray(StackTraceElement[]::new));
    cause.forEach(inner -> exception.initCause(inner.toException()));
    suppressed.forEach(other -> exception.addSuppressed(other.toException()));
    return exception;
  }
}
