package io.bcl4j.bench.contigs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** The unitigs of E. coli K-12 at k = 51: whole processes, in turns, each told to use two cores. */
public final class ContigsBenchmark implements Benchmark {
  private static final Path GENOME =
      Path.of("/usr/share/doc/ragout/examples/E.Coli/references/MG1655-K12.fasta.gz");
  private static final String OURS = "bcl contigs, E. coli";
  private static final String THEIRS = "bcalm, E. coli";
  private static final int LONGEST_MINUTES = 10;

  public ContigsBenchmark() {}

  @Override
  public String name() {
    return "contigs";
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    if (!Files.exists(GENOME)) {
      throw new IOException(GENOME + " is missing. scripts/compare-bcalm installs it, and bcalm.");
    }
    String bcl = Path.of(System.getProperty("bcl.home", ""), "bin/bcl").toAbsolutePath().toString();
    Path folder = Files.createTempDirectory("bcl-contigs"); // BCALM writes where it runs.
    try (InputStream genome = new GZIPInputStream(Files.newInputStream(GENOME))) {
      Files.copy(genome, folder.resolve("in.fa"));
      for (int turn = 0; turn < (session.quick() ? 3 : 7); turn++) {
        session.add(OURS, "s", seconds(folder, bcl, "contigs -n 2 -k 51 -o ours.fa in.fa"));
        session.add(
            THEIRS,
            "s",
            seconds(folder, "bcalm", "-nb-cores 2 -kmer-size 51 -abundance-min 1 -in in.fa"));
        List<String> theirs = unitigs(folder.resolve("in.unitigs.fa"));
        Samples.check(
            !theirs.isEmpty() && theirs.equals(unitigs(folder.resolve("ours.fa"))), "unitigs");
      }
    } finally {
      delete(folder);
    }
    session.atLeast(THEIRS, 2, OURS);
  }

  private static double seconds(Path folder, String program, String arguments)
      throws IOException, InterruptedException {
    Path log = folder.resolve("log");
    ProcessBuilder builder = new ProcessBuilder(program).directory(folder.toFile());
    builder.command().addAll(List.of(arguments.split(" ", -1)));
    long start = System.nanoTime();
    Process process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      if (!process.waitFor(LONGEST_MINUTES, TimeUnit.MINUTES) || process.exitValue() != 0) {
        throw new IOException(program + " did not succeed:\n" + Files.readString(log, ISO_8859_1));
      }
      return (System.nanoTime() - start) / 1e9;
    } finally {
      process.destroy();
    }
  }

  private static List<String> unitigs(Path fasta) throws IOException {
    return Files.readAllLines(fasta).stream()
        .filter(line -> !line.startsWith(">"))
        .map(ContigsBenchmark::lesserStrand)
        .sorted()
        .toList();
  }

  private static String lesserStrand(String bases) {
    StringBuilder complement = new StringBuilder();
    bases.chars().forEach(letter -> complement.append("TGCA".charAt("ACGT".indexOf(letter))));
    String other = complement.reverse().toString();
    return bases.compareTo(other) <= 0 ? bases : other;
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }
}
