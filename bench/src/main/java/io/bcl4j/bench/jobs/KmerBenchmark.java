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
import java.util.stream.Stream;

/** The canonical k-mers of 800,000 simulated reads of E. coli, on two cores. */
public final class KmerBenchmark implements Benchmark {
  private static final String OURS = "kmer-count, ";
  private static final String KMC = "KMC, ";
  private static final String MEMORY = "MB";

  /** Work for both programs. It ends in a histogram, or with all counts dumped as text. */
  private record Row(String name, int k, String input, boolean dumps, double target) {}

  private static final List<Row> ROWS =
      List.of(
          new Row("k = 21", 21, "reads.fq", false, 3),
          new Row("k = 31, gzip", 31, "reads.fq.gz", false, 2.5),
          new Row("k = 51", 51, "reads.fq", false, 2),
          new Row("k = 21, to a file", 21, "reads.fq", true, 2));

  private static final Row MANY = new Row("ten times the reads", 21, "many.fq", false, 2.5);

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
    return Set.of(Way.SHM, Way.UCX_TCP, Way.MPI_TCP, Way.MPJ);
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    MissingException.requireCommand("jellyfish", "jellyfish");
    MissingException.requireCommand("kmc", "kmc");
    List<Way> ways = session.picked(Way.SHM, Way.UCX_TCP, Way.MPI_TCP, Way.MPJ);
    try (Workshop shop = new Workshop()) {
      int reads = session.choose(100_000, 800_000);
      shop.simulateReads("reads.fq", reads);
      shop.run("gzip -k reads.fq");
      shop.run(Workshop.bcl("kmer-count --help"), Map.of()); // Builds, if need be.
      for (int round = 0; round < session.choose(1, 3); round++) {
        withJellyfish(session, shop, ways);
        for (Row row : ways.contains(Way.SHM) ? ROWS : List.<Row>of()) {
          measure(session, shop, row);
        }
      }
      if (ways.contains(Way.SHM) && session.choose(0, 1) == 1) {
        shop.simulateReads(MANY.input(), 10 * reads);
        measure(session, shop, MANY);
        compare(session, MANY);
        session.atMost(
            OURS + MANY.name(), MEMORY, session.figure(KMC + MANY.name(), MEMORY).median());
      }
    }
    if (ways.contains(Way.SHM)) {
      ROWS.forEach(row -> compare(session, row));
      String ours = OURS + Way.SHM.label();
      session.speedUp("kmer-count, against Jellyfish", ours, "Jellyfish", 4);
      session.atMost(ours, MEMORY, 900);
      session.picked(Way.UCX_TCP).forEach(way -> session.atMost(OURS + way.label(), 1.3, ours));
      session.picked(Way.MPI_TCP).forEach(way -> session.atMost(OURS + way.label(), 1.5, ours));
      session.picked(Way.MPJ).forEach(way -> session.atMost(OURS + way.label(), 3, ours));
    }
  }

  private static void withJellyfish(Session session, Workshop shop, List<Way> ways)
      throws IOException, InterruptedException {
    report(
        session,
        "Jellyfish",
        shop.run("jellyfish count -C -m 21 -s 20M -t 2 -o counts.jf reads.fq"));
    String histogram =
        Files.readString(shop.run("jellyfish histo --high 1000000 counts.jf").output());
    for (Way way : ways) {
      List<String> command =
          Workshop.bcl("kmer-count -n 2 -k 21 -C --histo reads.fq -b " + way.backend());
      Workshop.Run run = shop.run(command, way.environment());
      Samples.check(Files.readString(run.output()).equals(histogram), "the histogram");
      report(session, OURS + way.label(), run);
    }
  }

  private static void measure(Session session, Workshop shop, Row row)
      throws IOException, InterruptedException {
    Workshop.Run kmc =
        shop.run("kmc -t2 -k%d -ci1 -hp %s counts .".formatted(row.k(), row.input()));
    String summary = Files.readString(kmc.output());
    double dumping = row.dumps() ? shop.run("kmc_dump counts theirs").seconds() : 0;
    report(
        session,
        KMC + row.name(),
        new Workshop.Run(kmc.seconds() + dumping, kmc.megabytes(), kmc.output()));
    String options =
        "-k %d %s -o ours %s".formatted(row.k(), row.dumps() ? "-C" : "-C --histo", row.input());
    report(
        session,
        OURS + row.name(),
        shop.run(Workshop.bcl("kmer-count -n 2 -b shm " + options), Map.of()));
    try (Stream<String> lines = Files.lines(shop.resolve("ours"))) {
      long distinct =
          lines.mapToLong(line -> row.dumps() ? 1 : Long.parseLong(line.split(" ", -1)[1])).sum();
      Samples.check(summary.contains(" " + distinct + "\n"), "KMC's count");
    }
  }

  private static void compare(Session session, Row row) {
    session.speedUp(
        OURS + row.name() + ", against KMC", OURS + row.name(), KMC + row.name(), row.target());
  }

  private static void report(Session session, String name, Workshop.Run run) {
    session.add(name, "s", run.seconds());
    session.add(name, MEMORY, run.megabytes());
  }
}
