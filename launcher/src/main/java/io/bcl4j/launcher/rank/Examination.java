package io.bcl4j.launcher.rank;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.internal.Backends;
import io.bcl4j.serialization.Codecs;

/** The program that {@code bcl doctor} runs. */
public final class Examination {
  /** Prints the names of the backends. */
  public static final String LIST = "list";

  /** Prints what the named backend knows of this machine, or else the remedy. */
  public static final String FACTS = "facts";

  /** Runs as a rank of a small job. */
  public static final String TRIAL = "trial";

  /** Prints what multiplies dense matrices. */
  public static final String KERNEL = "kernel";

  private Examination() {}

  /** Takes one of the four words, and a backend's name. */
  public static void main(String[] arguments) throws ReflectiveOperationException {
    switch (arguments[0]) {
      case LIST -> Backends.all().forEach(provider -> System.out.println(provider.name()));
      case FACTS -> printFacts(arguments[1]);
      case KERNEL -> // That module's tests are built on the launcher, so it is found at run time.
          System.out.println(
              Class.forName("io.bcl4j.numeric.Matrices").getMethod("denseKernel").invoke(null));
      default -> runTrial();
    }
  }

  private static void printFacts(String backend) {
    try {
      Backends.find(backend).diagnose().forEach(System.out::println);
    } catch (IllegalStateException | IllegalArgumentException missing) {
      System.err.println(missing.getMessage());
      System.exit(2);
    }
  }

  private static void runTrial() {
    try (Bcl bcl = Bcl.init()) {
      long counter = bcl.allAllocate(Codecs.LONG, 1).getFirst().address();
      bcl.memory().getAndAdd(counter, 1);
      bcl.barrier();
      long count = bcl.memory().rgetLong(counter);
      if (count != bcl.size()) {
        throw new IllegalStateException(bcl.size() + " ranks have counted to " + count);
      }
    }
  }
}
