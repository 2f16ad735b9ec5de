package io.bcl4j.examples.contigs;

import static io.bcl4j.examples.contigs.Reference.reverseComplement;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.RankProgram;
import io.bcl4j.testkit.HostileBackend;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContigsTest {
  @TempDir Path folder;
  private boolean hostile;

  @ParameterizedTest
  @CsvSource({
    "self-loop,               AAAAAAAA,     AAAAA",
    "self-loop with a tail,   CAAAAAAA,     AAAAA CAAAA",
    "hairpin,                 GGAACGTTCC,   ACGTTCC",
    "hairpin at a branch,     AACGTCC,      AACGT ACGTCC",
    "hairpins at both ends,   ATATATAT,     ATATA",
    "loop on a branch,        GACCATACCAG,  ACCAG ACCATACCA GACCA",
    "nothing,                 ACGT,         ''"
  })
  void knownShapes(String shape, String read, String unitigs) throws IOException {
    assertThat(String.join(" ", assemble(2, 5, 1, List.of(read)).stream().sorted().toList()))
        .as(shape)
        .isEqualTo(unitigs);
  }

  /** With so few possible k-mers, hairpins, loops and branches are everywhere. */
  @ParameterizedTest
  @CsvSource({"1, 2", "3, 12", "5, 80", "7, 1000", "9, 5000"})
  void smallGraphsEqualTheReference(int k, int longest) throws IOException {
    for (int seed = 0; seed < 8; seed++) {
      SplittableRandom random = new SplittableRandom(100L * k + seed);
      List<String> reads = new ArrayList<>();
      for (int i = 0; i <= seed % 3; i++) {
        reads.add(circle(bases(random, 1 + random.nextInt(longest)), k));
      }
      reads.add(bases(random, seed % 2 * random.nextInt(longest)));
      hostile = seed == 7;
      int minCount = 1 + seed / 2 % 2;
      if (minCount > 1) {
        reads.addAll(List.copyOf(reads));
      }
      compare(1 + seed % 3, k, minCount, reads);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "15, 1, 1, false",
    "31, 1, 2, false",
    "31, 2, 3, true",
    "33, 1, 4, false",
    "35, 2, 2, false",
    "51, 1, 2, true",
    "63, 1, 3, false"
  })
  @Tag("long")
  void longPathsAndCyclesEqualTheReference(int k, int minCount, int ranks, boolean hostile)
      throws IOException {
    SplittableRandom random = new SplittableRandom(k);
    String repeat = bases(random, 400);
    String stem = bases(random, 600);
    String otherStem = bases(random, 600);
    List<String> reads = new ArrayList<>();
    reads.add(bases(random, 3000) + repeat + bases(random, 500) + repeat + "N" + bases(random, k));
    reads.add(stem + reverseComplement(stem));
    reads.add(circle(otherStem + reverseComplement(otherStem), k));
    for (int length = 1; length < 1500; length += 1 + length / 4) {
      reads.add(circle(bases(random, length), k));
    }
    List.copyOf(reads).forEach(read -> reads.add(reverseComplement(read)));
    reads.add(repeat.substring(0, 200) + bases(random, 200));
    this.hostile = hostile;
    compare(ranks, k, minCount, reads);
  }

  @Test
  void theSequencesDoNotDependOnTheNumberOfRanks() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    List<String> reads =
        random.ints(700, 1, 200).mapToObj(length -> circle(bases(random, length), 21)).toList();
    assertThat(assemble(3, 21, 1, reads))
        .hasSameSizeAs(new Reference(reads, 21, 1).unitigs())
        .containsExactlyInAnyOrderElementsOf(assemble(1, 21, 1, reads));
  }

  @ParameterizedTest
  @CsvSource({"3, 12", "5, 150", "9, 3000", "35, 500"})
  void gfaHasEachLinkOnceAndTheCounts(int k, int length) throws IOException {
    SplittableRandom random = new SplittableRandom(k);
    String genome = bases(random, length);
    List<String> reads =
        List.of(
            genome,
            genome.substring(length / 3) + reverseComplement(genome),
            circle(bases(random, length), k),
            genome.substring(0, length / 2) + "A".repeat(2 * k));
    Path result = folder.resolve("result");
    run(3, 0, "-k" + k, "--gfa", "-o", result.toString(), write(reads));
    List<String> lines = Files.readAllLines(result);
    assertThat(lines.getFirst()).isEqualTo("H\tVN:Z:1.0");
    Reference reference = new Reference(reads, k, 1);
    Map<String, String> strands = new HashMap<>();
    List<String> links = new ArrayList<>();
    for (String[] fields : lines.stream().skip(1).map(line -> line.split("\t", -1)).toList()) {
      if (fields[0].equals("S")) {
        strands.put(fields[1] + "+", fields[2]);
        strands.put(fields[1] + "-", reverseComplement(fields[2]));
        long sum = reference.sumOfCounts(fields[2]);
        assertThat(fields[4]).isEqualTo("KC:i:" + sum);
        assertThat(
                Double.parseDouble(fields[5].substring(5))
                    - (double) sum / (fields[2].length() - k + 1))
            .isBetween(-0.051, 0.051);
      } else {
        assertThat(fields[5]).isEqualTo(k - 1 + "M");
        String back =
            fields[3]
                + (fields[4].equals("+") ? "-" : "+")
                + fields[1]
                + (fields[2].equals("+") ? "-" : "+");
        links.addAll(
            Stream.of(fields[1] + fields[2] + fields[3] + fields[4], back).distinct().toList());
      }
    }
    List<String> expected = new ArrayList<>();
    strands.forEach(
        (to, next) -> {
          String overlap = next.substring(0, k - 1);
          strands.forEach(
              (from, text) ->
                  expected.addAll(text.endsWith(overlap) ? List.of(from + to) : List.of()));
        });
    assertThat(links.stream().sorted().toList())
        .isNotEmpty()
        .isEqualTo(expected.stream().sorted().toList());
  }

  @Test
  void aUnitigMayBeLongerThanABlockOfOutput() throws IOException {
    String genome = bases(new SplittableRandom(2), 300_000);
    assertThat(assemble(2, 31, 1, List.of(genome)).equals(List.of(Reference.canonical(genome))))
        .as("the genome, once")
        .isTrue();
  }

  @ParameterizedTest
  @CsvSource({"4, ACGT, -k must be odd", "65, ACGT, from 1 to 63", "3, AC7T, line 2"})
  void refusalsAreReportedOnceAndLeaveNoFile(String k, String read, String cause)
      throws IOException {
    Path result = folder.resolve("result");
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    PrintStream realErr = System.err;
    System.setErr(new PrintStream(err, true, UTF_8));
    try {
      run(2, 2, "-k", k, "-o", result.toString(), write(List.of(read)));
    } finally {
      System.setErr(realErr);
    }
    assertThat(err.toString(UTF_8)).containsOnlyOnce("bcl contigs: ").contains(cause);
    assertThat(result).doesNotExist();
  }

  private void compare(int ranks, int k, int minCount, List<String> reads) throws IOException {
    Reference reference = new Reference(reads, k, minCount);
    assertThat(assemble(ranks, k, minCount, reads).stream().map(reference::normal).sorted())
        .isEqualTo(reference.unitigs());
  }

  private List<String> assemble(int ranks, int k, int minCount, List<String> reads)
      throws IOException {
    Path result = folder.resolve("result");
    run(ranks, 0, "-k" + k, "--min-count=" + minCount, "-o", result.toString(), write(reads));
    List<String> lines = Files.readAllLines(result);
    List<String> unitigs = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (int i = 0; i < lines.size(); i += 2) {
      unitigs.add(lines.get(i + 1));
      assertThat(lines.get(i)).matches(">\\d+ LN:i:" + unitigs.getLast().length());
      names.add(lines.get(i).split(" ", -1)[0]);
    }
    assertThat(names).hasSameSizeAs(unitigs);
    return unitigs;
  }

  private void run(int ranks, int exitCode, String... arguments) {
    RankProgram program = bcl -> assertThat(Contigs.run(bcl, arguments)).isEqualTo(exitCode);
    if (hostile) {
      Bcl.run(ranks, new HostileBackend(ranks), program);
    } else {
      Bcl.run(ranks, program);
    }
  }

  private String write(List<String> reads) throws IOException {
    String text = ">r\n" + String.join("\n>r\n", reads);
    return Files.writeString(folder.resolve("input"), text).toString();
  }

  /** Returns a read with all k-mers of a circular sequence. */
  private static String circle(String bases, int k) {
    return bases.repeat(k).substring(0, bases.length() + k - 1);
  }

  private static String bases(SplittableRandom random, int length) {
    StringBuilder text = new StringBuilder();
    random.ints(length, 0, 4).forEach(base -> text.append("ACGT".charAt(base)));
    return text.toString();
  }
}
