package io.bcl4j.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.Main;
import io.bcl4j.numeric.Box;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the manual's examples of the core and the containers, and runs them under --check. */
class ManualTest {
  private static final Pattern EXAMPLE = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);
  private static final Pattern LINK = Pattern.compile("]\\((?!http)([^)#]*)#?([^)]*)\\)");
  private static final String IMPORTS =
      """
      import module java.base;
      import io.bcl4j.algorithms.*;
      import io.bcl4j.graph.*;
      import io.bcl4j.io.*;
      import io.bcl4j.numeric.*;
      import io.bcl4j.containers.*;
      import io.bcl4j.core.*;
      import io.bcl4j.core.kit.*;
      import io.bcl4j.serialization.*;
      import io.bcl4j.tasks.*;
      import io.bcl4j.testkit.*;
      import static org.junit.jupiter.api.Assertions.*;
      """;

  @TempDir Path folder;

  private static List<String> examples(String page) throws IOException {
    return EXAMPLE
        .matcher(Files.readString(Path.of("..", page)))
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  private String run(String program, String... arguments) throws Exception {
    return run(0, List.of(), program, arguments);
  }

  private String run(int exitCode, List<String> options, String program, String... arguments)
      throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.add("-XX:TieredStopAtLevel=1");
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of("run", "-n", "2", "--check", "-J-XX:TieredStopAtLevel=1"));
    command.addAll(options);
    command.add(program);
    command.addAll(List.of(arguments));
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    try {
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.waitFor()).as(output).isEqualTo(exitCode);
      return output;
    } finally {
      process.destroy();
    }
  }

  @Test
  void theReadmeShowsTheQuickstart() throws Exception {
    assertThat(examples("README.md"))
        .containsExactly(Files.readString(Path.of("../examples/quickstart/WordCount.java")));
  }

  @Test
  void theTutorial() throws Exception {
    List<String> programs = examples("docs/tutorial.md");
    assertThat(programs).hasSize(5);
    List<String> compiler =
        new ArrayList<>(List.of("-proc:none", "-cp", System.getProperty("java.class.path")));
    for (int i = 0; i < programs.size(); i++) {
      compiler.add(
          Files.writeString(folder.resolve("Lesson" + i + ".java"), programs.get(i)).toString());
    }
    assertThat(
            javax.tools.ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, compiler.toArray(String[]::new)))
        .isZero();
    Files.writeString(folder.resolve("a"), "two\t2\none\t1 two\ntwo\t2\n");
    Files.writeString(folder.resolve("b"), "one\ti\none\tj\nsix\n");

    assertThat(lesson(0, "a", "b")).hasSize(5).doesNotHaveDuplicates();
    assertThat(lesson(1, "a")).containsExactly("one\t1 two", "two\t2", "two\t2");
    assertThat(lesson(2, "a"))
        .containsExactlyInAnyOrder("one\t[2]", "two\t[1, 2, 3]", "1\t[2]", "2\t[1, 3]");
    assertThat(lesson(3, "a", "b")).containsExactlyInAnyOrder("one\t1 two\ti", "one\t1 two\tj");
    assertThat(run("Lesson4")).isEqualTo("9592 primes\n");
  }

  private List<String> lesson(int number, String... inputs) throws Exception {
    assertThat(
            run(
                "Lesson" + number,
                Stream.concat(Stream.of("result"), Stream.of(inputs)).toArray(String[]::new)))
        .isEmpty();
    return Files.readAllLines(folder.resolve("result"));
  }

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("../docs"))) {
      for (Path page :
          Stream.concat(docs.filter(Files::isRegularFile), Stream.of(Path.of("../README.md")))
              .toList()) {
        for (MatchResult link : LINK.matcher(Files.readString(page)).results().toList()) {
          Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
          assertThat(target).as(page + ": " + link.group()).exists();
          if (!link.group(2).isEmpty()) {
            assertThat(Files.readAllLines(target))
                .as(page + ": " + link.group())
                .anyMatch(line -> line.startsWith("#") && anchor(line).equals(link.group(2)));
          }
        }
      }
    }
  }

  private static String anchor(String heading) {
    return heading.toLowerCase(Locale.ROOT).replaceAll("^#+ |[^a-z0-9 -]", "").replace(' ', '-');
  }

  @Test
  void theQuickstart() throws Exception {
    Files.writeString(folder.resolve("words.txt"), "The cat, the hat;\r\nTHE end of a cat.");
    assertThat(
            run(
                Path.of("../examples/quickstart/WordCount.java").toAbsolutePath().toString(),
                "words.txt"))
        .isEqualTo("3\tthe\n2\tcat\n1\ta\n1\tend\n1\that\n1\tof\n");
  }

  @Test
  void theHeatEquationEqualsPlainLoops() throws Exception {
    double[][][] now = new double[10][10][10];
    Box.of(4, 4, 4).forEach((i, j, k) -> now[i + 3][j + 3][k + 3] = 100);
    for (int step = 0; step < 5; step++) {
      double[][][] u =
          Stream.of(now)
              .map(plane -> Stream.of(plane).map(double[]::clone).toArray(double[][]::new))
              .toArray(double[][][]::new);
      Box.of(10, 10, 10)
          .grow(-1)
          .forEach(
              (i, j, k) ->
                  now[i][j][k] =
                      u[i][j][k] / 4
                          + (u[i - 1][j][k]
                                  + u[i + 1][j][k]
                                  + u[i][j - 1][k]
                                  + u[i][j + 1][k]
                                  + u[i][j][k - 1]
                                  + u[i][j][k + 1])
                              / 8);
    }
    Path lesson = Path.of("../examples/grids/Heat.java").toAbsolutePath();
    assertThat(Files.readAllLines(lesson)).hasSizeLessThan(60);
    assertThat(run(lesson.toString(), "8", "5")).isEqualTo("centre: " + now[5][5][5] + "\n");
  }

  @Test
  @Tag("long")
  void theExampleContainerGetsItsChecksFromTheKit() throws Exception {
    Files.writeString(
        folder.resolve("Scores.java"),
        IMPORTS
            + examples("docs/kit.md").getFirst()
            + """
            void main(String[] args) {
              try (Bcl bcl = Bcl.init()) {
                HighScores scores = new HighScores(bcl);
                scores.raise(0, 10 + bcl.rank());
                if (args[0].equals("right")) {
                  bcl.barrier();
                }
                IO.println(scores.own());
                scores.close();
                IO.println(assertThrows(IllegalStateException.class, scores::own).getMessage());
              }
            }
            """);
    assertThat(run(0, List.of("--stats"), "Scores.java", "right"))
        .contains("11\n", "this HighScores is closed")
        .containsPattern("the HighScores that rank 0 made at .*Scores.java.*: 4 operations");
    assertThat(run(1, List.of(), "Scores.java", "without the barrier"))
        .contains("broke a promise on the HighScores", "read its own score", "raised a score");
  }

  @Test
  void theOtherPages() throws Exception {
    StringBuilder statements = new StringBuilder();
    for (String page :
        List.of(
            "containers",
            "promises",
            "core",
            "failures",
            "serialization",
            "kit",
            "io",
            "algorithms",
            "tasks",
            "graph",
            "numeric")) {
      assertThat(examples("docs/" + page + ".md")).isNotEmpty();
      examples("docs/" + page + ".md")
          .forEach(example -> statements.append("{\n" + example + "}\nbcl.barrier();\n"));
    }
    Files.writeString(folder.resolve("text.txt"), "a line\n");
    Files.writeString(folder.resolve("flights.csv"), "origin,destination,km\nOSL,BER,820\n");
    String classes = String.join("\n", examples("docs/testing.md"));
    Files.writeString(
        folder.resolve("Manual.java"),
        IMPORTS
            + classes
            + "void main() throws Exception { try (Bcl bcl = Bcl.init()) {\n"
            + statements
            + "}}");
    assertThat(run("Manual.java")).isEqualTo("word 2\n");
    assertThat(folder.resolve("counts.bcl")).exists();
  }
}
