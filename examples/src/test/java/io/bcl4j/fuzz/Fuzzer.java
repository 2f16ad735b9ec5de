package io.bcl4j.fuzz;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.rendezvous.FrameTarget;
import io.bcl4j.tasks.CallTarget;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/**
 * Gives every parser damaged inputs, and prints each that gives neither a value nor a clear refusal
 * in time. Its JVM's heap is the cap on memory.
 */
public final class Fuzzer {
  private static final int LONGEST_SECONDS = 30;

  private Fuzzer() {}

  /** Takes a folder, the seed, and the number of inputs for each parser. */
  public static void main(String[] args) throws Exception {
    try (Bcl bcl = Bcl.init();
        ExecutorService parser = Executors.newSingleThreadExecutor()) {
      Path folder = Path.of(args[0]);
      Map<String, Target> targets = new TreeMap<>(TextTarget.all(bcl, folder));
      targets.putAll(CheckpointTarget.all(bcl, folder));
      targets.put("frames", new FrameTarget());
      targets.put("calls", new CallTarget(bcl));
      for (Map.Entry<String, Target> target : targets.entrySet()) {
        List<byte[]> seeds = target.getValue().seeds();
        for (byte[] seed : seeds) {
          target.getValue().parse(seed);
        }
        SplittableRandom random = new SplittableRandom(Long.parseLong(args[1]));
        int rounds =
            Integer.parseInt(args[2]) / (target.getValue() instanceof CheckpointTarget ? 8 : 1);
        for (int round = 0; round < rounds; round++) {
          tryOne(parser, target.getKey(), target.getValue(), Mutations.of(seeds, random));
          bcl.barrier(); // Frees what was closed.
        }
      }
      System.out.println(targets.size() + " parsers");
    }
  }

  private static void tryOne(ExecutorService parser, String name, Target target, byte[] input)
      throws InterruptedException {
    Callable<Boolean> parse =
        () -> {
          target.parse(input);
          return true;
        };
    try {
      parser.submit(parse).get(LONGEST_SECONDS, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      if (!isClearRefusal(e.getCause())) {
        report(name, input, e.getCause());
      }
    } catch (TimeoutException e) {
      report(name, input, e);
      Runtime.getRuntime().halt(1);
    }
  }

  /** It has a message of ours, and hides no accident among its causes. */
  private static boolean isClearRefusal(Throwable thrown) {
    return thrown == null
        || (Stream.of(
                    IOException.class,
                    UncheckedIOException.class,
                    IllegalArgumentException.class,
                    IllegalStateException.class,
                    OutOfGlobalMemoryException.class)
                .anyMatch(type -> type.isInstance(thrown))
            && thrown.getMessage() != null
            && !(thrown instanceof NumberFormatException)
            && (thrown instanceof IOException
                || thrown.getMessage().contains("do not fit")
                || isClearRefusal(thrown.getCause())));
  }

  private static void report(String name, byte[] input, Throwable thrown) {
    System.out.println(name + ": " + Base64.getEncoder().encodeToString(input));
    thrown.printStackTrace(System.out);
  }
}
