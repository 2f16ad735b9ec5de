package io.bcl4j.numeric;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.Bcl;
import io.bcl4j.numeric.MatrixFiles.Option;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatrixFilesTest {
  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(
        folder.resolve("in.mtx"), text.replace("#", "%%MatrixMarket matrix ").replace('/', '\n'));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "#coordinate real general/% note//2 2 3/1 2 1.5/2 1 -2e0/1 2 1/ | 0 2.5 -2 0",
        "#coordinate pattern symmetric/2 2 2/2 1/2 2 | 0 1 1 1",
        "#coordinate integer skew-symmetric/2 2 1/2 1 7/ | 0 -7 7 0",
        "#coordinate real general/2 1 0/ | 0 0",
        "#array unsigned-integer general/1 1/7/ | 7",
        "#array real general/1 1/1.5D+02/ | 150",
        "#array real general/2 3/1/2/3/4/5/6/ | 1 3 5 2 4 6",
        "#array integer symmetric/2 2/1//2/3/ | 1 2 2 3"
      })
  void reads(String text, String elements) throws IOException {
    Path file = file(text);
    Bcl.run(
        3,
        bcl -> {
          DMatrix matrix = MatrixFiles.read(bcl, file);
          assertThat(matrix instanceof DDenseMatrix).isEqualTo(text.contains("array"));
          assertThat(Samples.elements(matrix))
              .isEqualTo(Stream.of(elements.split(" ")).mapToDouble(Double::parseDouble).toArray());
        });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'' | empty",
        "1 2 3/ | starts with %%MatrixMarket",
        "#coordinate complex general/1 1 1/1 1 1 1/ | complex",
        "#coordinate real general/ | size",
        "#coordinate real general/2 2 2/1 1 1/ | calls for 2 entries, and it has 1",
        "#coordinate real general/2 2 1/3 1 1/ | line 3",
        "#coordinate real general/999999999999999999 999999999999999999 0/ | tiles",
        "#coordinate real skew-symmetric/2 2 1/1 1 5/ | zeros on its diagonal",
        "#array real general/2 2/1/2/3/ | calls for 4"
      })
  void refuses(String text, String cause) throws IOException {
    Path file = file(text);
    Bcl.run(
        2,
        bcl ->
            assertThatThrownBy(() -> MatrixFiles.read(bcl, file))
                .isInstanceOf(UncheckedIOException.class)
                .hasMessageContainingAll("in.mtx", cause));
  }

  @Test
  void writesEveryFormSoThatItReadsTheSame() {
    Path file = folder.resolve("out.mtx.gz");
    Bcl.run(
        3,
        bcl -> {
          DDenseMatrix dense = DDenseMatrix.create(bcl, 7, 7, new Tiling(2, 3, 3, 1));
          dense.fill((i, j) -> (double) (i * j % 3));
          for (DMatrix matrix : List.of(dense, DSparseMatrix.copyOf(dense))) {
            for (Option[] options :
                new Option[][] {
                  {},
                  {Option.ARRAY, Option.SYMMETRIC},
                  {Option.COORDINATE, Option.INTEGER, Option.SYMMETRIC}
                }) {
              MatrixFiles.write(matrix, file, options);
              assertThat(Samples.elements(MatrixFiles.read(bcl, file)))
                  .isEqualTo(Samples.elements(dense));
            }
            MatrixFiles.write(matrix, file, Option.PATTERN);
            assertThat(Samples.elements(MatrixFiles.read(bcl, file)))
                .isEqualTo(Arrays.stream(Samples.elements(dense)).map(Math::signum).toArray());
          }
          dense.fill((i, j) -> i == 6 ? Double.NaN : (double) j / 3 - 1e-300 * (double) i);
          MatrixFiles.write(dense, file);
          for (Option misfit : List.of(Option.SYMMETRIC, Option.INTEGER)) {
            assertThatIllegalArgumentException()
                .isThrownBy(() -> MatrixFiles.write(dense, file, misfit));
          }
          assertThat(Samples.elements(MatrixFiles.read(bcl, file)))
              .isEqualTo(Samples.elements(dense));
        });
  }
}
