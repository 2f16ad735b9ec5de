package io.bcl4j.examples.graph;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BfsInputTest {
  private static final List<String> PATH = List.of("1\t0", "2\t1", "3\t2");

  private final InputStream realIn = System.in;
  private final PrintStream realErr = System.err;
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();

  @TempDir Path folder;

  @AfterEach
  void restoreStreams() {
    System.setIn(realIn);
    System.setErr(realErr);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1 2\n3 2",
        "# Nodes: 3\n% more\n\n \t\n  # 1 3\n1\t2\n2\t3\n8\t9\n",
        "1,2\r\n2 , 3\r\n",
        "1 2\r2 3\r",
        "\uFEFF1 2\n\uFEFF2 3\n",
        "  +1   02 0.5 label\n2,3,\n3 3# loop\n1 2\n"
      })
  void readsEdgeListsAsPeopleHaveThem(String text) throws IOException {
    assertThat(distances(file(text.getBytes(UTF_8)))).isEqualTo(PATH);
  }

  @Test
  void readsUtf16AndGzip() throws IOException {
    assertThat(distances(file("\uFEFF1 2\r\n2 3".getBytes(UTF_16LE)))).isEqualTo(PATH);
    assertThat(distances(file("\uFEFF1 2\r\n2 3".getBytes(UTF_16BE)))).isEqualTo(PATH);
    assertThat(distances(file(gzip("1 2\n", "", "2 3\n", "")))).isEqualTo(PATH);
  }

  @Test
  void joinsStandardInputAndFiles() throws IOException {
    System.setIn(new ByteArrayInputStream(gzip("1 2")));

    assertThat(distances("-", file("2 3".getBytes(UTF_8)))).isEqualTo(PATH);
  }

  @Test
  void noEdgesGiveNoLines() throws IOException {
    assertThat(distances(file(new byte[0]))).isEmpty();
  }

  @Test
  void aSourceNeedsAnEdgeButNoneThatLeavesIt() throws IOException {
    String input = file("1 2".getBytes(UTF_8));

    assertThat(distances("--directed", "--source", "2", input)).containsExactly("2\t0");
    assertThat(refusal("--source", "-1", input)).isEqualTo("no edge has the source vertex -1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "7 | the second vertex id is missing",
        "7,,8 | the second vertex id is missing",
        ",7,8 | the first vertex id is missing",
        "7 8.5 | the vertex id '8.5' is not an integer",
        "7;8 | the vertex id '7;8' is not an integer",
        "7 9223372036854775808 | the vertex id 9223372036854775808 does not fit a signed 64-bit integer",
        "7\1x 8 | this is not text. An edge list must be plain or gzip, bzip2, xz or Zstandard"
      })
  void refusesABadLine(String line, String cause) throws IOException {
    String input = file(("# edges\r\n\r\n1 2\n" + line + "\n2 3\n").getBytes(UTF_8));

    assertThat(refusal(input)).isEqualTo(input + ": line 4: " + cause);
  }

  @Test
  void theFirstBadLineIsNamedWhicheverRankReadsIt() throws IOException {
    String text = ("1 2\n".repeat(100_000) + "x 1\n").repeat(3);
    for (byte[] stored : List.of(text.getBytes(UTF_8), gzip(text))) {
      assertThat(refusal(file(stored)))
          .endsWith(": line 100001: the vertex id 'x' is not an integer");
    }
  }

  @Test
  void aHeaderNamesTheColumns() throws IOException {
    assertThat(distances(file("to,from\n2,1\n3,2".getBytes(UTF_8)))).isEqualTo(PATH);
  }

  @Test
  void aSourceIsAnIntegerUnlessVerticesHaveNames() throws IOException {
    String input = file("from,to\n\"a\tb\",c\n".getBytes(UTF_8));

    assertThat(refusal("--source", "c", input)).startsWith("--source must be an integer");
    assertThat(distances("--names", "--source", "c", input)).containsExactly("a\\tb\t1", "c\t0");
  }

  @Test
  void refusesMissingFilesAndFolders() throws IOException {
    assertThat(refusal(folder + "/none")).endsWith("/none: no such file or folder");
    assertThat(refusal(folder.toString())).contains("is a folder");
  }

  @Test
  void refusesGzipThatIsCutOrDamaged() throws IOException {
    byte[] packed = gzip("1 2\n", "2 3\n");
    int second = gzip("1 2\n").length;
    for (int length = 2; length < packed.length; length++) {
      if (length != second) {
        assertThat(refusal(file(Arrays.copyOf(packed, length))))
            .contains("the file ends inside the gzip data");
      }
    }
    packed[second] = 0;
    assertThat(refusal(file(packed)))
        .endsWith("byte " + second + ": the gzip data is followed by something else");
  }

  private static byte[] gzip(String... members) throws IOException {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    for (String member : members) {
      try (OutputStream out = new GZIPOutputStream(all)) {
        out.write(member.getBytes(UTF_8));
      }
    }
    return all.toByteArray();
  }

  private String file(byte[] content) throws IOException {
    return Files.write(folder.resolve("edges"), content).toString();
  }

  private List<String> distances(String... arguments) throws IOException {
    run(0, arguments);
    assertThat(err.toString(UTF_8)).isEmpty();
    return Files.readAllLines(folder.resolve("out")).stream().sorted().toList();
  }

  private String refusal(String... arguments) throws IOException {
    Files.writeString(folder.resolve("out"), "old");
    run(2, arguments);
    assertThat(folder.resolve("out")).hasContent("old");
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files).noneMatch(file -> file.toString().endsWith(".part"));
    }
    return err.toString(UTF_8).strip().replaceFirst("^bcl bfs: ", "");
  }

  private void run(int exitCode, String... arguments) {
    err.reset();
    System.setErr(new PrintStream(err, true, UTF_8));
    List<String> words = new ArrayList<>(List.of("-o", folder.resolve("out").toString()));
    words.addAll(List.of(arguments));
    Bcl.run(
        2,
        bcl -> assertThat(BfsCommand.run(bcl, words.toArray(String[]::new))).isEqualTo(exitCode));
  }
}
