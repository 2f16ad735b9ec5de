package io.bcl4j.manual;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the manual's examples of the core and the containers, and runs them under --check. */
class ManualTest {
  private static final Pattern EXAMPLE = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);
  private static final String IMPORTS =
      """
      import module java.base;
      import io.bcl4j.containers.*;
      import io.bcl4j.core.*;
      import io.bcl4j.serialization.*;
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
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of("run", "-n", "2", "--check", program));
    command.addAll(List.of(arguments));
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    try {
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.waitFor()).as(output).isZero();
      return output;
    } finally {
      process.destroy();
    }
  }

  @Test
  void theReadmesProgram() throws Exception {
    Files.writeString(folder.resolve("Hello.java"), examples("README.md").getFirst());
    assertThat(run("Hello.java")).isEqualTo("2 of 2\n");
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
  void theOtherPages() throws Exception {
    StringBuilder statements = new StringBuilder();
    for (String page : List.of("containers", "promises", "core", "checkpoints", "serialization")) {
      assertThat(examples("docs/" + page + ".md")).isNotEmpty();
      examples("docs/" + page + ".md")
          .forEach(example -> statements.append("{\n" + example + "}\nbcl.barrier();\n"));
    }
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
