package io.bcl4j.bench;

import io.bcl4j.bench.contigs.ContigsBenchmark;
import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.isx.IsxBenchmark;
import io.bcl4j.bench.jobs.KmerBenchmark;
import io.bcl4j.bench.jobs.LaunchBenchmark;
import io.bcl4j.bench.map.GrowthBenchmark;
import io.bcl4j.bench.map.MapBenchmark;
import io.bcl4j.bench.peers.ChronicleBenchmark;
import io.bcl4j.bench.peers.HazelcastBenchmark;
import io.bcl4j.bench.queue.QueueBenchmark;
import io.bcl4j.bench.scale.ScaleBenchmark;
import io.bcl4j.bench.ucx.UcxBenchmark;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** {@code bcl bench}. */
@Command(name = "bcl bench", description = "Measure bcl4j. Run nothing else meanwhile.")
public final class Bench implements Callable<Integer> {
  private static final List<Benchmark> ALL =
      List.of(
          new MapBenchmark(),
          new QueueBenchmark(),
          new IsxBenchmark(),
          new GrowthBenchmark(),
          new ScaleBenchmark(),
          new KmerBenchmark(),
          new LaunchBenchmark(),
          new UcxBenchmark(),
          new ContigsBenchmark(),
          new ChronicleBenchmark(),
          new HazelcastBenchmark());

  @Option(names = "--full", description = "Take more samples.")
  boolean full;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Parameters(paramLabel = "NAME", description = "The benchmarks to run. Default: all.")
  List<String> names = new ArrayList<>();

  private Bench() {}

  public static void main(String[] args) {
    System.exit(new CommandLine(new Bench()).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    List<String> known = ALL.stream().map(Benchmark::name).toList();
    for (String name : names) {
      if (!known.contains(name)) {
        throw new ParameterException(
            new CommandLine(this), "There is no benchmark '" + name + "'. There are " + known);
      }
    }
    Session session = new Session(!full);
    for (Benchmark benchmark : ALL) {
      if (names.isEmpty() || names.contains(benchmark.name())) {
        benchmark.run(session);
      }
    }
    Tables.print(session, System.out);
    return 0;
  }
}
