package io.bcl4j.examples.numeric;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NumericCommandsTest {
  @RankTest(ranks = 3)
  @RunOn({"shm", "hostile"})
  void nasClassSReachesThePublishedValues(Bcl bcl) {
    Map<String, String> published =
        new TreeMap<>(Map.of("cg", "result: 8.59717750", "mg", "result: 5.30770700"));
    published.forEach(
        (kernel, result) -> {
          ByteArrayOutputStream out = new ByteArrayOutputStream();
          assertThat(NasCommand.run(bcl, new PrintStream(out, true, UTF_8), kernel, "--class", "S"))
              .isZero();
          if (bcl.rank() == 0) {
            assertThat(out.toString(UTF_8)).contains(result, "verified: true");
          }
        });
  }

  @Test
  void matmulTakesEveryPairOfKinds(@TempDir Path folder) throws IOException {
    String sparse =
        Files.writeString(
                folder.resolve("s"),
                "%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 2 3\n")
            .toString();
    String dense =
        Files.writeString(
                folder.resolve("d"), "%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n")
            .toString();
    String wide =
        Files.writeString(
                folder.resolve("w"),
                "%%MatrixMarket matrix coordinate pattern general\n2 3 1\n2 3\n")
            .toString();
    Path out = folder.resolve("out");
    Map<List<String>, String> products =
        Map.of(
            List.of(dense, dense), "2 2/7.0/10.0/15.0/22.0",
            List.of(sparse, dense), "2 2/6.0/0.0/12.0/0.0",
            List.of(dense, sparse), "2 2/0.0/0.0/3.0/6.0",
            List.of(sparse, wide), "2 3 1/1 3 3.0");
    for (Map.Entry<List<String>, String> product : products.entrySet()) {
      List<String> factors = product.getKey();
      Bcl.run(
          2,
          bcl ->
              assertThat(
                      MatmulCommand.run(
                          bcl, "-o", out.toString(), factors.getFirst(), factors.getLast()))
                  .isZero());
      assertThat(Files.readAllLines(out).stream().skip(1))
          .containsExactly(product.getValue().split("/"));
    }
    Bcl.run(
        2,
        bcl -> assertThat(MatmulCommand.run(bcl, "-o", out.toString(), wide, dense)).isEqualTo(2));
    Bcl.run(2, bcl -> assertThat(MatmulCommand.run(bcl, "-o", dense, sparse, dense)).isEqualTo(2));
  }
}
