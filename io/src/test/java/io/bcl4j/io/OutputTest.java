package io.bcl4j.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.io.encoding.Encoding;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputTest {
  @TempDir Path folder;

  @Test
  void unevenSharesArriveInWholeLines() throws IOException {
    Path file = folder.resolve("result");
    Bcl.run(3, bcl -> writeAll(bcl, file, linesOf(bcl.rank())));
    List<String> expected = new ArrayList<>(linesOf(1));
    expected.addAll(linesOf(2));
    assertThat(Files.readAllLines(file).stream().sorted().toList())
        .isEqualTo(expected.stream().sorted().toList());
    assertThat(folder.toFile().list()).containsExactly("result");
  }

  @Test
  void theNameAsksForCompression() throws IOException {
    for (String suffix : List.of("gz", "bz2", "xz", "zst")) {
      for (int share : new int[] {0, 1}) {
        Path file = folder.resolve("result." + suffix);
        Bcl.run(2, bcl -> writeAll(bcl, file, linesOf(bcl.rank() * share)));
        Encoding.Decoded decoded =
            Encoding.decode(new ByteArrayInputStream(Files.readAllBytes(file)), UTF_8);
        assertThat(decoded.packed()).isTrue();
        assertThat(
                new String(decoded.text().readAllBytes(), UTF_8)
                    .lines()
                    .toList()
                    .equals(linesOf(share)))
            .as(suffix)
            .isTrue();
      }
    }
  }

  @Test
  void withoutACommitTheOldFileStays() throws IOException {
    Path file = Files.writeString(folder.resolve("result"), "old");
    Bcl.run(
        1,
        bcl -> {
          try (Output output = Output.open(bcl, file.toString(), List.of())) {
            output.write(new byte[1 << 20], 0, 1 << 20);
            output.write(new byte[1 << 20], 0, 1 << 20);
          }
        });
    assertThat(file).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("result");
  }

  @Test
  void linksAndPermissionsSurvive() throws IOException {
    Path file = Files.writeString(folder.resolve("result"), "old");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
    Path link = Files.createSymbolicLink(folder.resolve("link"), file.getFileName());
    Bcl.run(1, bcl -> writeAll(bcl, link, List.of("new")));
    assertThat(link).isSymbolicLink();
    assertThat(file).hasContent("new");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-r-----");
  }

  @Test
  void anImpossibleFileIsRefusedAtOnce() throws IOException {
    Path input = Files.writeString(folder.resolve("input"), "reads");
    assertRefused(folder.resolve("absent/result"), input, "no such file or folder");
    assertRefused(Path.of("/dev/fd/9999"), input, "no such file or folder");
    assertRefused(folder.resolve("x".repeat(300)), input, "File name too long");
    assertRefused(folder, input, "it is a folder");
    assertRefused(folder.resolve("./input"), input, "it is also an input");
  }

  @Test
  void aFullDiskFailsEveryRank() {
    Path full = Path.of("/dev/full");
    assumeTrue(Files.exists(full));
    Bcl.run(
        3,
        bcl ->
            assertThatExceptionOfType(IOException.class)
                .isThrownBy(() -> writeAll(bcl, full, linesOf(bcl.rank())))
                .withMessageStartingWith("cannot write /dev/full: "));
  }

  private static void assertRefused(Path file, Path input, String cause) {
    Bcl.run(
        2,
        bcl ->
            assertThatExceptionOfType(IOException.class)
                .isThrownBy(() -> Output.open(bcl, file.toString(), List.of(input.toString())))
                .withMessage("cannot write " + file + ": " + cause));
  }

  private static List<String> linesOf(int rank) {
    return IntStream.range(0, rank * 50_000).mapToObj(i -> "rank " + rank + " line " + i).toList();
  }

  private static void writeAll(Team team, Path file, List<String> lines) throws IOException {
    try (Output output = Output.open(team, file.toString(), List.of())) {
      for (String line : lines) {
        output.write(("?" + line + "\n?").getBytes(UTF_8), 1, line.length() + 1);
      }
      output.commit();
    }
  }
}
