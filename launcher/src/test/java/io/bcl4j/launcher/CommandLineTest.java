package io.bcl4j.launcher;

import static io.bcl4j.launcher.Command.SCENARIO;
import static io.bcl4j.launcher.Command.bcl;
import static io.bcl4j.launcher.Command.inShell;
import static io.bcl4j.launcher.Command.run;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.job.LocalJob.Result;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command as a shell runs it. */
class CommandLineTest {
  @TempDir Path folder;

  @Test
  void allAfterTheClassIsTheProgramsAndInputIsRankZeros() throws Exception {
    List<String> command =
        bcl("run", "-n2", "--check", SCENARIO, "echo", "-n", "--", "@pom.xml", "", "a b", "--help");
    try (Command job = new Command(command, Map.of())) {
      Result result = job.finish("input");

      assertThat(result.err()).isEmpty();
      assertThat(result.out().lines())
          .containsExactlyInAnyOrder(
              "0 [-n, --, @pom.xml, , a b, --help] 1 input",
              "1 [-n, --, @pom.xml, , a b, --help] 1 ");
    }
  }

  @Test
  void anApplicationsJobOptionsMayStandAnywhereBeforeTheDashes() throws Exception {
    ApplicationCommand.Arguments split =
        ApplicationCommand.split(
            "app",
            List.of(
                "-k",
                "21",
                "in.fa",
                "-n",
                "3",
                "-C",
                "-",
                "--min-count=2",
                "--bloom",
                "-o",
                "-1",
                "-J-Xmx1g",
                "--check",
                "--backend=ucx",
                "--che",
                "--",
                "-n",
                "x"));

    assertThat(split.job())
        .isEqualTo(
            new JobOptions(
                3, "ucx", true, List.of("-Xmx1g"), io.bcl4j.launcher.process.Policy.DEFAULT));
    assertThat(String.join(" ", split.own()))
        .isEqualTo("-k 21 in.fa -C - --min-count=2 --bloom -o -1 --che -- -n x");
  }

  @ParameterizedTest
  @CsvSource({
    "walk, 'walk' is no command",
    "kmer-cont, Did you mean kmer-count?",
    "A.java, Did you mean 'bcl run A.java'?",
    "--verison, Did you mean --version?",
    "doctor now, the argument 'now' is one too many",
    "run -np 3 A, Write -n for",
    "run -Xmx1g A, Did you mean -J-Xmx1g?",
    "-n 2 run A, Job options come after the command",
    "run, name a source file",
    "run -n 0 A, -n must be a number",
    "run --chekc A, Did you mean --check",
    "run -b tcp A, no backend 'tcp'",
    "run Missing.java, no file Missing.java",
    "run app.jar, -cp PATH MainClass",
    "run -n 3 Missing, no class Missing",
    "run -n 1 java.lang.String, has no method void main",
  })
  @Tag("long")
  void aMistakeGetsOneMessageAndExitCodeTwo(String line, String message) throws Exception {
    Result result = run(bcl(line.split(" ", -1)));

    assertThat(result.err()).containsOnlyOnce(message).doesNotContain("\tat ");
    assertThat(result.out()).isEmpty();
    assertThat(result.exitCode()).isEqualTo(2);
  }

  @Test
  void aCompactSourceFileRunsWithTheFilesBesideIt() throws Exception {
    Files.writeString(folder.resolve("Helper.java"), "class Helper { static int n = 42; }");
    Path source =
        Files.writeString(
            folder.resolve("Hello.java"),
            """
            import io.bcl4j.core.*;
            void main() {
              try (Bcl bcl = Bcl.init()) {
                IO.println(Helper.n + bcl.size());
              }
            }
            """);

    assertThat(run(bcl("run", "-n", "2", source.toString())))
        .isEqualTo(new Result(0, "44\n44\n", ""));
  }

  @Test
  void aSourceFileMayHaveAnyNameAndPackageAndLeavesNoClasses() throws Exception {
    Path source =
        Files.writeString(
            folder.resolve("my copy.java"),
            """
            \uFEFFpackage a.b;
            record Helper() {}
            public class App {
              public static void main(String[] arguments) {
                System.out.println(App.class.getResource("App.class").getPath());
              }
            }
            """);

    Result result = run(bcl("run", "-n", "1", source.toString()));

    assertThat(result.out()).as(result.err()).endsWith("/a/b/App.class\n");
    assertThat(Path.of(result.out().replace("/a/b/App.class\n", ""))).doesNotExist();
  }

  @Test
  void aCompileErrorShowsOnce() throws Exception {
    Path source = Files.writeString(folder.resolve("Bad.java"), "void main() {\n missing(); }");

    Result result = run(bcl("run", "-n", "4", source.toString()));

    assertThat(result.err()).containsOnlyOnce("Bad.java:2: error: cannot find symbol");
    assertThat(result.exitCode()).isEqualTo(2);
  }

  @Test
  void processSubstitutionReachesAnyRank() throws Exception {
    assertThat(inShell("\"$@\" --in=<(echo piped)", bcl("run", "-n", "2", SCENARIO, "read")))
        .isEqualTo(new Result(0, "piped\n", ""));
  }

  @Test
  @Tag("long")
  void aSlowReaderLosesNothing() throws Exception {
    List<String> lines = bcl("run", "-n", "2", SCENARIO, "lines");

    Result result = inShell("\"$@\" | { sleep 4; tr -d '\\n' | wc -c; }", lines);

    assertThat(result).isEqualTo(new Result(0, 2 * (Scenario.LONG_LINE + 3) + "\n", ""));
  }

  @Test
  void aClosedPipeEndsTheJobQuietlyAndAFullDiskDoesNot() throws Exception {
    List<String> flood = bcl("run", "-n", "2", SCENARIO, "flood");

    assertThat(inShell("\"$@\" | head -1", flood)).isEqualTo(new Result(141, "more\n", ""));
    Result full = inShell("\"$@\" > /dev/full", flood);
    assertThat(full.err()).startsWith("bcl: cannot write the output");
    assertThat(full.exitCode()).isEqualTo(1);
  }
}
