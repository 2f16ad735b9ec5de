package io.bcl4j.bench.jobs;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Workshop;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;

/** The canonical 21-mers of 800,000 simulated reads of E. coli, on two cores. */
public final class KmerBenchmark implements Benchmark {
  private static final String GENOME =
      "/usr/share/doc/ragout/examples/E.Coli/references/MG1655-K12.fasta.gz";
  private static final Map<String, String> TCP =
      Map.of("UCX_TLS", "tcp,self", "UCX_NET_DEVICES", "lo");

  public KmerBenchmark() {}

  @Override
  public String name() {
    return "kmer-count";
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    try (Workshop shop = new Workshop()) {
      shop.run(
          "wgsim -N 800000 -1 150 -2 150 -e 0.005 -r 0 -S 1 " + GENOME + " reads.fq /dev/null");
      shop.run(Workshop.bcl("--version"), Map.of()); // Builds, if need be.
      for (int round = 0; round < (session.quick() ? 1 : 3); round++) {
        report(
            session,
            "Jellyfish",
            shop.run("jellyfish count -C -m 21 -s 20M -t 2 -o counts.jf reads.fq"));
        String expected =
            Files.readString(shop.run("jellyfish histo --high 1000000 counts.jf").output());
        Workshop.Run kmc = shop.run("kmc -t2 -k21 -ci1 -hp reads.fq counts .");
        long distinct =
            expected.lines().mapToLong(line -> Long.parseLong(line.split(" ", -1)[1])).sum();
        Samples.check(
            Files.readString(kmc.output()).contains(" " + distinct + "\n"), "KMC's count");
        report(session, "KMC", kmc);
        for (String backend : List.of("shm", "ucx", "mpj")) {
          Workshop.Run run =
              shop.run(
                  Workshop.bcl("kmer-count -n 2 -k 21 -C --histo reads.fq -b " + backend), TCP);
          Samples.check(Files.readString(run.output()).equals(expected), "the histogram");
          report(session, "kmer-count, " + (backend.equals("ucx") ? "UCX TCP" : backend), run);
        }
      }
    }
    session.atLeast("KMC", 2, "kmer-count, shm");
    session.atLeast("Jellyfish", 4, "kmer-count, shm");
    session.atMost("kmer-count, shm, memory", 900);
    session.atMost("kmer-count, UCX TCP", 1.5, "kmer-count, shm");
    session.atMost("kmer-count, mpj", 3, "kmer-count, shm");
  }

  private static void report(Session session, String name, Workshop.Run run) {
    session.add(name, "s", run.seconds());
    session.add(name + ", memory", "MB", run.megabytes());
  }
}
