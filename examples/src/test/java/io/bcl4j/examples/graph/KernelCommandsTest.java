package io.bcl4j.examples.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KernelCommandsTest {
  @TempDir Path folder;

  private List<String> run(BiFunction<Team, String[], Integer> command, String... options)
      throws IOException {
    Path input = Files.writeString(folder.resolve("in"), "7 -3\n-3 9\n9 7\n7 9\n40 50\n60 60\n");
    Path output = folder.resolve("out");
    String[] arguments =
        Stream.concat(Stream.of(options), Stream.of("-o", output.toString(), input.toString()))
            .toArray(String[]::new);
    Bcl.run(3, bcl -> assertThat(command.apply(bcl, arguments)).isZero());
    return Files.readAllLines(output);
  }

  @Test
  void aComponentIsNamedByItsSmallestVertex() throws IOException {
    assertThat(run(ComponentsCommand::run, "--directed"))
        .containsExactlyInAnyOrder("-3\t-3", "7\t-3", "9\t-3", "40\t40", "50\t40", "60\t60");
  }

  @Test
  void trianglesAreOneNumber() throws IOException {
    assertThat(run(TrianglesCommand::run)).containsExactly("1");
    assertThat(run(TrianglesCommand::run, "--directed")).containsExactly("1");
  }

  @Test
  void theRankOfALoneVertexIsSpreadOverAll() throws IOException {
    double lone = 0.15 / (6 - 0.85);
    for (String line : run(PageRankCommand::run)) {
      assertThat(Double.parseDouble(line.substring(line.indexOf('\t') + 1)))
          .isCloseTo(line.startsWith("60\t") ? lone : (1 - lone) / 5, within(1e-9));
    }
  }
}
