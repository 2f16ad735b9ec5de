package io.bcl4j.bench.harness;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Runs the programs in {@code bench/spark} on two threads of Spark, whose jars Maven fetches once.
 */
public final class Spark {
  private static final Path HOME = Workshop.home();
  private static final String JARS = HOME.resolve("examples/spark/target/jars") + "/*";

  private Spark() {}

  /** Compiles a program, and returns the command that runs it. It stays on loopback. */
  public static List<String> command(Workshop shop, String program, String... arguments)
      throws IOException, InterruptedException {
    MissingException.requireCommand("mvn", "maven");
    shop.run(
        List.of(
            "mvn",
            "--batch-mode",
            "--quiet",
            "--file",
            HOME.resolve("examples/spark/pom.xml").toString()),
        Map.of());
    shop.run(
        List.of(
            Workshop.jdk("javac"),
            "-proc:none",
            "-d",
            ".",
            "-cp",
            JARS,
            HOME.resolve("bench/spark/" + program + ".java").toString()),
        Map.of());
    List<String> command =
        new ArrayList<>(
            List.of(
                "env",
                "SPARK_LOCAL_IP=127.0.0.1",
                "SPARK_LOCAL_HOSTNAME=localhost",
                Workshop.jdk("java")));
    Stream.of("sun.nio.ch", "java.nio", "java.lang.invoke", "java.util")
        .forEach(name -> command.add("--add-opens=java.base/" + name + "=ALL-UNNAMED"));
    Stream.of(
            "master=local[2]",
            "ui.enabled=false",
            "driver.host=127.0.0.1",
            "driver.bindAddress=127.0.0.1")
        .forEach(setting -> command.add("-Dspark." + setting));
    command.addAll(List.of("-cp", JARS + File.pathSeparator + ".", program));
    command.addAll(List.of(arguments));
    return command;
  }
}
