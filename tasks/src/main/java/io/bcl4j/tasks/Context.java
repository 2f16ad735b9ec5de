package io.bcl4j.tasks;

import org.jspecify.annotations.Nullable;

/**
 * What the tasks that a thread starts belong to.
 *
 * @param scope the innermost finish of one {@link Tasks}
 * @param depth how many tasks have led to this thread's work; 0 in the program
 * @param outer the context around this one, which may be another {@link Tasks}'
 */
record Context(
    TerminationDetector detector,
    TerminationDetector.Scope scope,
    int depth,
    @Nullable Context outer) {
  private static final ThreadLocal<@Nullable Context> CURRENT = new ThreadLocal<>();

  static int depthHere() {
    Context current = CURRENT.get();
    return current == null ? 0 : current.depth;
  }

  /** Returns how many tasks and finishes this thread is in. */
  static int nesting() {
    int count = 0;
    for (Context context = CURRENT.get(); context != null; context = context.outer) {
      count++;
    }
    return count;
  }

  @SuppressWarnings("ReferenceEquality") // The very same detector.
  static TerminationDetector.@Nullable Scope scopeHere(TerminationDetector detector) {
    Context context = CURRENT.get();
    while (context != null && context.detector != detector) {
      context = context.outer;
    }
    return context == null ? null : context.scope;
  }

  static void run(
      TerminationDetector detector, TerminationDetector.Scope scope, int depth, Runnable work) {
    Context outer = CURRENT.get();
    CURRENT.set(new Context(detector, scope, depth, outer));
    try {
      work.run();
    } finally {
      CURRENT.set(outer);
    }
  }
}
