package io.bcl4j.bench.contigs;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.MissingException;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Workshop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The unitigs of 800,000 simulated reads of E. coli: whole processes, in turns, each told to use
 * two cores.
 */
public final class ContigsBenchmark implements Benchmark {
  private static final String OURS = "contigs";
  private static final String THEIRS = "BCALM";

  public ContigsBenchmark() {}

  @Override
  public String name() {
    return "contigs";
  }

  @Override
  public String summary() {
    return "bcl contigs, beside BCALM";
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    MissingException.requireCommand("bcalm", "bcalm");
    try (Workshop shop = new Workshop()) {
      shop.simulateReads("in.fq", session.choose(50_000, 800_000));
      shop.run(Workshop.bcl("contigs --help"), Map.of()); // Builds, if need be.
      for (int turn = 0; turn < session.choose(1, 3); turn++) {
        List<String> ours =
            Workshop.bcl("contigs -n 2 -b shm -k 31 --min-count 3 -o ours.fa in.fq");
        session.add(OURS, "s", shop.run(ours, Map.of()).seconds());
        String bcalm = "bcalm -nb-cores 2 -kmer-size 31 -abundance-min 3 -in in.fq";
        session.add(THEIRS, "s", shop.run(bcalm).seconds());
        List<String> theirs = unitigs(shop.resolve("in.unitigs.fa"));
        Samples.check(
            !theirs.isEmpty() && theirs.equals(unitigs(shop.resolve("ours.fa"))), "unitigs");
      }
    }
    session.speedUp("contigs, against BCALM", OURS, THEIRS, 3);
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
}
