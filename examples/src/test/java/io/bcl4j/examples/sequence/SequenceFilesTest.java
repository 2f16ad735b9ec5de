package io.bcl4j.examples.sequence;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.io.InputFiles;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SequenceFilesTest {
  private static final int K = 7;

  @TempDir Path folder;

  /** Inputs, and what reading them must give: a refusal, or a digest of all windows. */
  private record Case(List<String> names, String outcome) {}

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 5})
  void everyWindowOfValidFilesIsReadOnce(int ranks) throws IOException {
    List<Case> cases = new ArrayList<>();
    for (int seed = 0; seed < 80; seed++) {
      Random random = new Random(seed + 1000L * ranks);
      List<String> names = new ArrayList<>();
      List<String> sequences = new ArrayList<>();
      for (int file = random.nextInt(3); file >= 0; file--) {
        Sample sample = sampleOfAnyShape(random);
        byte[] stored = random.nextInt(4) == 0 ? Sample.gzip(sample.bytes()) : sample.bytes();
        names.add(write(seed + "-" + file, stored));
        sequences.addAll(sample.sequences());
      }
      cases.add(new Case(names, "windows " + digest(sequences)));
    }
    assertOutcomes(ranks, cases);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5})
  void spoiledFilesGiveWhatOneReaderGets(int ranks) throws IOException {
    List<Case> cases = new ArrayList<>();
    for (int seed = 0; seed < 120; seed++) {
      Random random = new Random(seed + 1000L * ranks);
      cases.add(readAlone(write("spoiled-" + seed, spoil(sampleOfAnyShape(random), random))));
    }
    assertThat(cases).filteredOn(c -> c.outcome().contains(": line ")).hasSizeBetween(30, 110);
    assertOutcomes(ranks, cases);
  }

  @Test
  void aQualityThatLooksLikeRecordsIsNotCounted() throws IOException {
    String decoy = "@r\nGGGGGGGGGG\n+\nIIIIIIIIII\n".repeat(10_000);
    String sequence = "A".repeat(decoy.replace("\n", "").length());
    String name = write("decoy", ("@a\n" + sequence + "\n+\n" + decoy).getBytes(UTF_8));
    assertOutcomes(4, List.of(new Case(List.of(name), "windows " + digest(List.of(sequence)))));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void allRanksShareOneHugeRecord(boolean fastq) throws IOException {
    String sequence = Sample.letters(new Random(1), "ACGT", 3_000_000);
    String text = fastq ? "@a\n" + sequence + "\n+\n" + sequence : ">a\n" + sequence;
    List<String> names = List.of(write("huge", text.getBytes(UTF_8)));

    Bcl.run(
        3,
        bcl -> {
          Collector own = new Collector();
          open(bcl, names).read("", SequenceFormat.parser(0, own));
          long letters = own.sequences.stream().mapToLong(String::length).sum();
          assertThat(letters).isBetween(999_000L, 1_001_000L);
          assertThat(bcl.allReduce(letters, Long::sum)).isEqualTo(sequence.length());
        });
  }

  @Test
  void everyWindowOfAGzipFileOfManyBlocksIsReadOnce() throws IOException {
    Random random = new Random(5);
    Sample[] samples = {large(random, 9000, 300), large(random, 6, 600_000)};
    List<Case> cases = new ArrayList<>();
    for (Sample sample : samples) {

      String name = write("packed" + cases.size(), Sample.gzip(sample.bytes()));
      cases.add(new Case(List.of(name), "windows " + digest(sample.sequences())));
    }
    assertOutcomes(3, cases);
  }

  @Test
  void formatsForAlignmentsAreNamed() throws IOException {
    String advice = " file, not FASTA or FASTQ. Convert it, or pipe it in, with: samtools fastq";
    String bam = write("bam", Sample.gzip("BAM\1".getBytes(UTF_8)));
    String sam = write("sam", "@HD\tVN:1.6\nr\t4\t*\n".getBytes(UTF_8));
    assertOutcomes(
        3,
        List.of(
            new Case(List.of(bam), bam + ": byte 0: this is a BAM" + advice),
            new Case(List.of(sam), sam + ": byte 0: this is a SAM" + advice)));
  }

  @Test
  void nonsenseFromCorruptGzipIsBlamedOnTheGzip() throws IOException {
    byte[] packed = Sample.gzip((">a\n1" + "A".repeat(1 << 20)).getBytes(UTF_8));
    packed[packed.length - 6] ^= 1;
    String name = write("corrupt", packed);
    assertOutcomes(
        2,
        List.of(
            new Case(
                List.of(name),
                name + ": byte 0: the gzip data that starts here is corrupt (wrong checksum)")));
  }

  @Test
  void rankZeroReadsAFileThatOthersDoNotSee() throws IOException {
    String name = write("local", ">a\nACGT\n".getBytes(UTF_8));
    String namesake = write("other", ">a\nTTTT\n".getBytes(UTF_8));
    List<String> views = List.of(name, namesake, folder.resolve("absent").toString());
    Bcl.run(
        3,
        bcl -> {
          Collector own = new Collector();
          InputFiles files = open(bcl, List.of(views.get(bcl.rank())));
          files.read("", SequenceFormat.parser(0, own));
          files.verify();
          assertThat(bcl.allReduce(Codecs.STRING, String.join("", own.sequences), String::concat))
              .isEqualTo("ACGT");
        });
  }

  @Test
  void rankZeroReadsAPipe() throws Exception {
    String pipe = folder.resolve("pipe").toString();
    String source = write("source", Sample.gzip(">a\nACGTACGTAC\n".getBytes(UTF_8)));
    assertThat(new ProcessBuilder("mkfifo", pipe).start().waitFor()).isZero();
    Process writer = new ProcessBuilder("cp", source, pipe).start();
    try {
      assertOutcomes(3, List.of(new Case(List.of(pipe), readAlone(source).outcome())));
    } finally {
      writer.destroy();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void theFirstDamagedInputIsNamed(int ranks) throws IOException {
    String packed = write("packed", Sample.gzip("@a\nAC\n+\nI".getBytes(UTF_8)));
    String plain = write("plain", (">a\nACGT\n".repeat(100) + "1").getBytes(UTF_8));
    String absent = folder.resolve("absent").toString();
    assertOutcomes(
        ranks,
        List.of(
            new Case(List.of(packed, plain), readAlone(packed).outcome()),
            new Case(
                List.of(plain, packed), plain + ": line 201: '1' cannot be part of a sequence"),
            new Case(List.of(plain, absent), absent + ": no such file or folder"),
            new Case(List.of(folder.toString()), folder + ": is a folder. Name the files in it")));
  }

  private static InputFiles open(Team team, List<String> names) throws IOException {
    return InputFiles.open(team, names, new SequenceFormat(), "");
  }

  private static Sample large(Random random, int maxRecords, int maxLength) {
    Sample sample = Sample.random(random, maxRecords, maxLength);
    return sample.text().length() > 600_000 ? sample : large(random, maxRecords, maxLength);
  }

  private static Sample sampleOfAnyShape(Random random) {
    return switch (random.nextInt(4)) {
      case 0 -> Sample.random(random, 2, 10);
      case 1 -> Sample.random(random, 5, 200);
      case 2 -> Sample.random(random, 400, 100);
      default -> Sample.random(random, 2, 40_000);
    };
  }

  private static byte[] spoil(Sample sample, Random random) {
    byte[] text = sample.bytes();
    int from = random.nextInt(text.length + 1);
    int to = random.nextInt(4) == 0 ? text.length : Math.min(text.length, from + random.nextInt(9));
    byte[] noise = Sample.letters(random, "\n\r@>+;A1 \0é", random.nextInt(3)).getBytes(UTF_8);
    return Sample.join(Arrays.copyOf(text, from), noise, Arrays.copyOfRange(text, to, text.length));
  }

  private String write(String name, byte[] bytes) throws IOException {
    return Files.write(folder.resolve(name), bytes).toString();
  }

  private static Case readAlone(String name) throws IOException {
    try {
      List<String> sequences = Collector.read(Files.readAllBytes(Path.of(name)));
      return new Case(List.of(name), "windows " + digest(sequences));
    } catch (DamageException e) {
      return new Case(List.of(name), name + ": " + e.getMessage());
    }
  }

  private static void assertOutcomes(int ranks, List<Case> cases) {
    Bcl.run(
        ranks,
        bcl -> {
          for (Case c : cases) {
            assertThat(readTogether(bcl, c.names())).as("%s", c.names()).isEqualTo(c.outcome());
          }
        });
  }

  private static String readTogether(Team team, List<String> names) {
    try {
      InputFiles files = open(team, names);
      Collector own = new Collector();
      files.read("", SequenceFormat.parser(K - 1, own));
      files.verify();
      return "windows " + team.allReduce(Codecs.LONG, digest(own.sequences), Long::sum);
    } catch (IOException e) {
      return e.getMessage();
    }
  }

  /** A sum over all windows of K letters, which changes if one is lost, repeated or made up. */
  private static long digest(List<String> sequences) {
    return sequences.stream()
        .flatMap(s -> IntStream.rangeClosed(K, s.length()).mapToObj(i -> s.substring(i - K, i)))
        .mapToLong(window -> Math.powExact(window.hashCode() | 1L, 2))
        .sum();
  }
}
