package io.bcl4j.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.JobFailedException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The programs that the tests run as ranks. The first argument picks one. */
final class Scenario {
  static final int LONG_LINE = 9 << 20;

  private static final String RANK = System.getenv("BCL_RANK");

  private Scenario() {}

  static void main(String[] arguments) throws Exception {
    try {
      play(arguments);
    } catch (JobFailedException e) {
      System.out.println("rank " + RANK + " blames " + e.failedRank());
      throw e;
    }
  }

  private static void play(String[] arguments) throws Exception {
    List<String> rest = List.of(arguments).subList(1, arguments.length);
    switch (arguments[0]) {
      case "twice" -> {
        greet();
        greet();
      }
      case "echo" -> echo(rest);
      case "read" -> read(rest.getFirst());
      case "flags" -> System.out.println(ManagementFactory.getRuntimeMXBean().getInputArguments());
      case "lines" -> writeLongLines();
      case "flood" -> flood();
      case "left-open" -> leaveOpen();
      case "all-throw" -> throw new IllegalStateException("the same on all ranks");
      case "one" -> failOnRankOne(rest.getFirst());
      case "no-init" -> skipInitOnRankOne();
      case "sleepers" -> exitWhileOthersSleep();
      case "refuse" -> refuse();
      case "until-input" -> runUntilInput();
      default -> throw new IllegalArgumentException(arguments[0]);
    }
  }

  private static void greet() {
    try (Bcl bcl = Bcl.init()) {
      bcl.barrier();
      System.out.println("rank " + bcl.rank() + " of " + bcl.size());
    }
  }

  private static void echo(List<String> arguments) throws IOException {
    String input = new String(System.in.readAllBytes(), UTF_8);
    System.out.println(RANK + " " + arguments + " " + System.getenv("BCL_CHECK") + " " + input);
  }

  private static void read(String file) throws IOException {
    if (RANK.equals("1")) {
      System.out.print(Files.readString(Path.of(file.replace("--in=", ""))));
    }
  }

  /** All ranks are in the middle of a line at a barrier, and end on a line without an end. */
  private static void writeLongLines() {
    try (Bcl bcl = Bcl.init()) {
      System.out.print(RANK.repeat(LONG_LINE - 1));
      System.out.flush();
      bcl.barrier();
      System.out.println(RANK);
      System.out.print(RANK.repeat(3));
      System.out.flush();
    }
  }

  private static void flood() {
    while (true) {
      System.out.println("more");
    }
  }

  private static void leaveOpen() {
    Bcl bcl = Bcl.init();
    Thread main = Thread.currentThread();
    Runnable afterMain =
        () -> {
          try {
            main.join();
          } catch (InterruptedException e) {
            throw new AssertionError(e);
          }
          bcl.barrier();
          System.out.println("still open");
        };
    new Thread(afterMain).start();
  }

  private static void failOnRankOne(String how) {
    try (Bcl bcl = Bcl.init()) {
      bcl.barrier();
      if (bcl.rank() == 1) {
        switch (how) {
          case "throws" -> throw new ArithmeticException("the root cause");
          default -> System.exit(Integer.parseInt(how));
        }
      }
      bcl.barrier();
    }
  }

  private static void skipInitOnRankOne() {
    if (!RANK.equals("1")) {
      greet();
    }
  }

  private static void exitWhileOthersSleep() throws InterruptedException {
    if (RANK.equals("1")) {
      System.exit(7);
    }
    Thread.sleep(Long.MAX_VALUE);
  }

  private static void refuse() throws InterruptedException {
    if (RANK.equals("0")) {
      Thread.sleep(200);
      System.err.println("k is too large");
    }
    System.exit(2);
  }

  /** Prints its process id, and meets the others once rank 0 has input. */
  private static void runUntilInput() throws IOException {
    try (Bcl bcl = Bcl.init()) {
      System.out.println(bcl.rank() + " " + ProcessHandle.current().pid());
      if (bcl.rank() == 0) {
        System.in.read();
      }
      bcl.barrier();
    }
  }
}
