package io.bcl4j.bench.jobs;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.MissingException;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import io.bcl4j.bench.harness.Workshop;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The canonical 21-mers of 800,000 simulated reads of E. coli, on two cores. */
public final class KmerBenchmark implements Benchmark {
  private static final String OURS = "kmer-count, ";
  private static final String MEMORY = "MB";

  public KmerBenchmark() {}

  @Override
  public String name() {
    return "kmer-count";
  }

  @Override
  public String summary() {
    return "bcl kmer-count, beside Jellyfish and KMC";
  }

  @Override
  public Set<Way> ways() {
    return Set.of(Way.SHM, Way.UCX_TCP, Way.MPJ);
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    MissingException.requireCommand("wgsim", "samtools");
    MissingException.requireCommand("jellyfish", "jellyfish");
    MissingException.requireCommand("kmc", "kmc");
    List<Way> ways = session.picked(Way.SHM, Way.UCX_TCP, Way.MPJ);
    try (Workshop shop = new Workshop()) {
      shop.unpackGenome("genome.fa", Long.MAX_VALUE);
      shop.run(
          "wgsim -N %s -1 150 -2 150 -e 0.005 -r 0 -S 1 genome.fa reads.fq /dev/null"
              .formatted(session.choose(100_000, 800_000)));
      shop.run(Workshop.bcl("kmer-count --help"), Map.of()); // Builds, if need be.
      for (int round = 0; round < session.choose(1, 3); round++) {
        String histogram = peers(session, shop);
        for (Way way : ways) {
          List<String> command =
              Workshop.bcl("kmer-count -n 2 -k 21 -C --histo reads.fq -b " + way.backend());
          Workshop.Run run = shop.run(command, way.environment());
          Samples.check(Files.readString(run.output()).equals(histogram), "the histogram");
          report(session, OURS + way.label(), run);
        }
      }
    }
    if (ways.contains(Way.SHM)) {
      String ours = OURS + Way.SHM.label();
      session.speedUp("kmer-count, against KMC", ours, "KMC", 2);
      session.speedUp("kmer-count, against Jellyfish", ours, "Jellyfish", 4);
      session.atMost(ours, MEMORY, 900);
      session.picked(Way.UCX_TCP).forEach(way -> session.atMost(OURS + way.label(), 1.5, ours));
      session.picked(Way.MPJ).forEach(way -> session.atMost(OURS + way.label(), 3, ours));
    }
  }

  /** Runs both peers, and returns Jellyfish's histogram. */
  private static String peers(Session session, Workshop shop)
      throws IOException, InterruptedException {
    report(
        session,
        "Jellyfish",
        shop.run("jellyfish count -C -m 21 -s 20M -t 2 -o counts.jf reads.fq"));
    String histogram =
        Files.readString(shop.run("jellyfish histo --high 1000000 counts.jf").output());
    long distinct =
        histogram.lines().mapToLong(line -> Long.parseLong(line.split(" ", -1)[1])).sum();
    Workshop.Run kmc = shop.run("kmc -t2 -k21 -ci1 -hp reads.fq counts .");
    Samples.check(Files.readString(kmc.output()).contains(" " + distinct + "\n"), "KMC's count");
    report(session, "KMC", kmc);
    return histogram;
  }

  private static void report(Session session, String name, Workshop.Run run) {
    session.add(name, "s", run.seconds());
    session.add(name, MEMORY, run.megabytes());
  }
}
