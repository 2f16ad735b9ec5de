package io.bcl4j.examples.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.Main;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The launcher together with the applications. */
class BclCommandTest {
  private record Result(int exitCode, String output) {}

  /** Runs a line of bash, in which {@code bcl} is the launcher. */
  private static Result shell(String line) throws Exception {
    List<String> command =
        new ArrayList<>(
            List.of(
                "bash", "-c", "java=(\"$@\"); bcl() { \"${java[@]}\" \"$@\"; }; " + line, "bash"));
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(
        List.of(
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Result(process.waitFor(), output);
  }

  /** Released options stay for good, so these lists only grow. */
  @ParameterizedTest
  @CsvSource({
    "run, -n --ranks -b --backend --check --stats -J --jvm-option -cp -classpath --class-path",
    "kmer-count, -n -b --check -k -C --canonical --min-count --bloom --histo -o --output --rna --max-count --save --input-list",
    "contigs, -n -b --check -k --min-count -o --output --rna --gfa --input-list",
    "isx, -n -b --check --keys-per-rank",
    "bfs, -n -b --check --source --directed -o --output --input-list --names --format --columns --separator --skip-lines",
    "components, -n -b --directed -o",
    "pagerank, -n -b --directed -o --damping --tolerance --max-rounds",
    "triangles, -n -b --directed -o",
    "doctor, --help",
    "completion, --help",
  })
  void helpHasTheOptionsAndAnExample(String name, String options) throws Exception {
    Result help = shell("bcl " + name + " --help");

    assertThat(help.exitCode()).isZero();
    assertThat(help.output().split("[ ,=\\n]+", -1)).contains(options.split(" ", -1));
    assertThat(help.output()).containsPattern("\\nExample: .*bcl " + name);
  }

  @ParameterizedTest
  @CsvSource({
    "kmer-count -k 3 --hsito in.fa, Did you mean --histo",
    "contigs -k 3 --chekc in.fa, Did you mean --check",
    "isx --keys 5, Did you mean --keys-per-rank",
    "kmer-count in.fa, Missing required option",
    "bfs --sourc 1 in.txt, Did you mean --source",
  })
  void aMistakeGetsOneLine(String line, String message) throws Exception {
    Result result = shell("bcl " + line);

    assertThat(result.output()).contains(message).hasLineCount(1);
    assertThat(result.exitCode()).isEqualTo(2);
  }

  @Test
  void bashCompletesCommandsOptionsAndBackends() throws Exception {
    String complete =
        """
        source <(bcl completion)
        try() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); COMP_LINE="$*"; _complete_bcl 2>/dev/null; echo "${COMPREPLY[*]}"; }
        try bcl km; try bcl kmer-count --hi; try bcl run -b u
        """;

    assertThat(shell(complete).output().lines().map(String::strip))
        .containsExactly("kmer-count", "--histo", "ucx");
  }
}
