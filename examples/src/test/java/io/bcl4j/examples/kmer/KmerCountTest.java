package io.bcl4j.examples.kmer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KmerCountTest {
  private final InputStream realIn = System.in;
  private final PrintStream realOut = System.out;
  private final PrintStream realErr = System.err;
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();

  @TempDir Path folder;

  @BeforeEach
  void captureStreams() {
    System.setOut(new PrintStream(out, true, UTF_8));
    System.setErr(new PrintStream(err, true, UTF_8));
  }

  @AfterEach
  void restoreStreams() {
    System.setIn(realIn);
    System.setOut(realOut);
    System.setErr(realErr);
  }

  @ParameterizedTest
  @CsvSource({
    "1, true, 2",
    "2, false, 1",
    "21, true, 3",
    "31, true, 2",
    "32, true, 2",
    "32, false, 1",
    "33, true, 3",
    "51, false, 2",
    "63, true, 2"
  })
  void countsEqualThoseOfSubstrings(int k, boolean canonical, int ranks) throws IOException {
    Random random = new Random(k);
    StringBuilder genome = new StringBuilder("A".repeat(70) + "T".repeat(70) + "N");
    random.ints(20_000, 0, 8).forEach(i -> genome.append("ACGTacgt".charAt(i)));
    List<String> reads = new ArrayList<>(List.of(genome.toString()));
    random.ints(100, 0, 2000).forEach(at -> reads.add(genome.substring(at, at + at % 150)));
    reads.add(reverseComplement(genome.substring(0, 5000).toUpperCase(Locale.ROOT)));
    String input = write(">r\n" + String.join("\n>r\n", reads));

    List<String> lines = count(ranks, "-k", "" + k, "--canonical=" + canonical, input);

    List<String> expected = new ArrayList<>();
    substrings(reads, k, canonical).forEach((kmer, n) -> expected.add(kmer + "\t" + n));
    assertThat(lines.stream().sorted().toList()).isEqualTo(expected);
    lines = count(ranks, "-k", "" + k, "--canonical=" + canonical, "--bloom", input);
    assertThat(lines.stream().sorted().toList()).isEqualTo(expected);
    lines = count(ranks, "-k" + k, "--canonical=" + canonical, "--bloom", "--min-count=2", input);
    assertThat(lines.stream().sorted().toList())
        .isEqualTo(expected.stream().filter(line -> !line.endsWith("\t1")).toList());
    assertThat(err.size()).isZero();
  }

  @Test
  void histogramAscendsAndHasNoCeiling() throws IOException {
    String input = write(">a\n" + "A".repeat(70_001) + "\n>b\nCCCNGGGNACNCCNTG");
    assertThat(count(3, "-k", "2", "--histo", input))
        .containsExactly("1 2", "2 1", "3 1", "70000 1");
    assertThat(count(3, "-k", "2", "--histo", "--bloom", input))
        .containsExactly("1 2", "2 1", "3 1", "70000 1");
    assertThat(count(2, "-k", "2", "--histo", "--min-count", "3", input))
        .containsExactly("3 1", "70000 1");
  }

  @Test
  void rnaIsReadIfAskedForAndElseWarnedOf() throws IOException {
    assertThat(count(2, "-k", "4", "--rna", write(">a\nAuGU"))).containsExactly("ATGT\t1");
    assertThat(count(2, "-k", "4", write(">a\nACGTNNNNRYNNNN"))).containsExactly("ACGT\t1");
    assertThat(err.size()).isZero();
    assertThat(count(2, "-k", "4", write(">a\nAuGU"))).isEmpty();
    count(2, "-k", "4", write(">a\nMKVLAAGIEPQ"));
    assertThat(err.toString(UTF_8)).containsOnlyOnce("Pass --rna").containsOnlyOnce("like protein");
  }

  @Test
  void aListNamesInputsAndMaxCountLeavesOutTheFrequent() throws IOException {
    String input = write(">a\nAAAAC");
    Path list = Files.writeString(folder.resolve("list"), input + "\r\n\n" + input);
    assertThat(count(3, "-k2", "--max-count=3", "--input-list", list.toString(), input))
        .containsExactly("AC\t3");
    run(2, 2, "-k2", "--input-list", list.toString(), "-o", list.toString());
    assertThat(err.toString(UTF_8)).contains("it is also an input");
  }

  @ParameterizedTest
  @CsvSource({"--histo", "--bloom"})
  void savedCountsLoadAsAMap(String option) throws IOException {
    String input = write(">a\n" + "C".repeat(41) + "A");
    Path shorter = folder.resolve("short");
    Path longer = folder.resolve("long");
    count(3, "-k2", option, "--save", shorter.toString(), input);
    count(2, "-k33", option, "--min-count=2", "--save", longer.toString(), input);
    Bcl.run(
        1,
        bcl -> {
          assertThat(DHashMap.load(bcl, Codecs.LONG, Codecs.LONG, shorter))
              .isEqualTo(Map.of(0b0101L, 40L, 0b0100L, 1L));
          assertThat(DHashMap.load(bcl, Codecs.of(Kmer.class), Codecs.LONG, longer))
              .isEqualTo(Map.of(new Kmer(1, 0x5555_5555_5555_5555L), 9L));
        });
  }

  @Test
  void standardInputAddsToFiles() throws IOException {
    System.setIn(new ByteArrayInputStream("@a\nAACC\n+\nIIII\n".getBytes(UTF_8)));
    assertThat(count(3, "-k", "3", "--min-count", "2", write(">a\nACCG"), "-"))
        .containsExactly("ACC\t2");
  }

  @Test
  void anEmptyInputGivesAnEmptyFile() throws IOException {
    assertThat(count(2, "-k", "3", write(""))).isEmpty();
    assertThat(count(2, "-k", "3", "--bloom", write(""))).isEmpty();
  }

  @Test
  void damageIsReportedOnceAndTheOldResultStays() throws IOException {
    Path result = Files.writeString(folder.resolve("result"), "old");
    System.setIn(new ByteArrayInputStream("@a\nACGT\n+\nII".getBytes(UTF_8)));
    run(3, 2, "-k", "3", "-o", result.toString(), write(">a\nACGT"), "-");
    assertThat(err.toString(UTF_8))
        .startsWith("bcl kmer-count: standard input: line 1: the file ends")
        .hasLineCount(1);
    assertThat(result).hasContent("old");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-k 0 x|from 1 to 63",
        "-k 64 x|from 1 to 63",
        "-k 3|INPUT",
        "x|-k",
        "-k 3 --min-count=-1 x|from 0 up",
        "-k 3 --fast x|--fast",
        "-k 3 --min-count 3 --max-count 2 x|from 3 up",
        "-k 3 --save absent/counts x|cannot write absent/counts",
        "-k 3 --bloom -|cannot take standard input or a pipe",
        "-k 3 @x|@x: no such file"
      })
  void wrongUsageIsReportedOnce(String arguments, String cause) {
    run(2, 2, arguments.split(" ", -1));
    assertThat(err.toString(UTF_8)).containsOnlyOnce("bcl kmer-count: ").contains(cause);
    assertThat(out.size()).isZero();
  }

  @Test
  void helpIsShownOnce() {
    run(3, 0, "--help");
    assertThat(out.toString(UTF_8)).containsOnlyOnce("Usage:").contains("--histo");
  }

  private String write(String text) throws IOException {
    return Files.writeString(folder.resolve("input"), text).toString();
  }

  private List<String> count(int ranks, String... arguments) throws IOException {
    Path result = folder.resolve("result");
    List<String> all = new ArrayList<>(List.of("-o", result.toString()));
    all.addAll(List.of(arguments));
    run(ranks, 0, all.toArray(String[]::new));
    return Files.readAllLines(result);
  }

  private void run(int ranks, int exitCode, String... arguments) {
    Bcl.run(
        ranks,
        bcl -> assertThat(KmerCount.run(bcl, arguments)).as(err::toString).isEqualTo(exitCode));
  }

  private static Map<String, Long> substrings(List<String> reads, int k, boolean canonical) {
    Map<String, Long> counts = new TreeMap<>();
    for (String read : reads) {
      for (int end = k; end <= read.length(); end++) {
        String kmer = read.substring(end - k, end).toUpperCase(Locale.ROOT);
        String other = canonical ? reverseComplement(kmer) : kmer;
        if (!kmer.contains("N")) {
          counts.merge(kmer.compareTo(other) <= 0 ? kmer : other, 1L, Long::sum);
        }
      }
    }
    return counts;
  }

  private static String reverseComplement(String bases) {
    StringBuilder complement = new StringBuilder();
    bases.chars().forEach(base -> complement.append("TGCAN".charAt("ACGTN".indexOf(base))));
    return complement.reverse().toString();
  }
}
