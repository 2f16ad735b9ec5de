package io.bcl4j.core.internal;

import java.lang.StackWalker.StackFrame;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Where a program has called the library.
 *
 * @param method the library's method, such as {@code DHashMap.create}
 * @param place the program's line, such as {@code Count.main(Count.java:12)}
 */
public record CallSite(String method, String place) {
  private static final Pattern LIBRARY =
      Pattern.compile("io\\.bcl4j\\.(core|containers|io|algorithms|tasks|graph|numeric)\\.");

  /** Returns the innermost call of this thread from outside the library and the JDK. It is slow. */
  public static CallSite here() {
    List<StackFrame> frames = StackWalker.getInstance().walk(stack -> stack.toList());
    String method = "";
    for (StackFrame frame : frames) {
      String owner = frame.getClassName();
      if (LIBRARY.matcher(owner).lookingAt()) {
        boolean isTeam = owner.startsWith("io.bcl4j.core.internal.");
        method = owner.endsWith(".ThreadJob") ? method : name(frame, isTeam);
      } else if (!owner.startsWith("java.") && !owner.startsWith("jdk.")) {
        String line = "(" + frame.getFileName() + ":" + frame.getLineNumber() + ")";
        return new CallSite(method, name(frame, false) + line);
      }
    }
    return new CallSite(method, "the end of the program");
  }

  private static String name(StackFrame frame, boolean methodAlone) {
    String owner = frame.getClassName();
    return (methodAlone ? "" : owner.substring(owner.lastIndexOf('.') + 1) + ".")
        + frame.getMethodName();
  }
}
