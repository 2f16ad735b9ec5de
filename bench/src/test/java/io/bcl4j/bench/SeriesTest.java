package io.bcl4j.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.Gson;
import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Figure;
import io.bcl4j.bench.harness.MissingException;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import io.bcl4j.bench.operations.OperationJob;
import io.bcl4j.bench.operations.OperationsBenchmark;
import io.bcl4j.bench.report.Report;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The harness and its reports. No test here looks at a measured time. */
class SeriesTest {
  private interface Body {
    void run(Session session) throws IOException;
  }

  private record Made(String name, Body body) implements Benchmark {
    @Override
    public String summary() {
      return "Made up";
    }

    @Override
    public void run(Session session) throws IOException {
      body.run(session);
    }
  }

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @TempDir Path folder;

  private boolean run(Benchmark... benchmarks) throws Exception {
    return new Series(false, Set.of(Way.SHM), new PrintWriter(out), new PrintWriter(err))
        .run(List.of(benchmarks), folder);
  }

  private static void inTurns(Session session) {
    for (double[] pair : new double[][] {{10, 20}, {1000, 3000}, {100, 100}}) {
      session.add("Map<K,V>", "ns", pair[0]);
      session.add("peer", "ns", pair[1]);
    }
    session.add("peer", "MB", 5);
    session.atLeast("peer", 2, "Map<K,V>");
    session.atMost("peer", "MB", 4);
  }

  @Test
  void reportsRatiosOfPairsAndEverySample() throws Exception {
    assertThat(run(new Made("turns", SeriesTest::inTurns))).isTrue();

    assertThat(out.toString().lines())
        .contains(
            "| | ns | MB | Samples |",
            "| peer | 100 (20–3,000) | 5 | 3 |",
            "| peer / `Map<K,V>` | 2 (1–3) | at least 2 | met |",
            "| peer, MB | 5 | at most 4 | missed |");
    assertThat(folder.resolve("results.md")).hasContent(out.toString());
    Report report =
        new Gson().fromJson(Files.readString(folder.resolve("results.json")), Report.class);
    assertThat(report.sections().getFirst().figures())
        .contains(new Figure("peer", "ns", List.of(20.0, 3000.0, 100.0)));
  }

  @Test
  void chartsHaveRoomForEveryBackend() throws Exception {
    assumeTrue(Files.isDirectory(Path.of("/usr/share/fonts/truetype")), "charts need fonts");
    Body onAll =
        session -> {
          for (Way way : Way.values()) {
            session.add(way.label() + ": Maps: get", OperationsBenchmark.RATE, 1000);
          }
        };
    assertThat(run(new Made(OperationsBenchmark.NAME, onAll))).isTrue();
    assertThat(folder.resolve("maps.png")).isNotEmptyFile();
  }

  @Test
  void aMissingPeerIsNoFailureButAWrongResultIs() throws Exception {
    Made lacking =
        new Made("lacking", _ -> MissingException.requireCommand("no-such-peer", "peers"));
    assertThat(run(lacking)).isTrue();
    assertThat(err.toString()).contains("no-such-peer is missing. Install the package peers.");

    Made wrong = new Made("wrong", _ -> Samples.check(false, "the sum"));
    assertThat(run(wrong, new Made("turns", SeriesTest::inTurns))).isFalse();
    assertThat(out.toString()).contains("Not finished: wrong result: the sum", "| met |");
  }

  @Test
  void jmhMeasuresBesideAnotherProcess() throws IOException {
    Session session = new Session(true, Set.of(Way.SHM));

    session.job(
        "", Way.SHM.job(OperationJob.class).jvmOptions("-Djmh.ignoreLock=true"), 5, 0, 1, "CORE");

    assertThat(session.figures())
        .filteredOn(figure -> figure.name().equals("Core operations: broadcast"))
        .extracting(Figure::unit)
        .containsExactly(
            "calls/s", "ns, median", "ns, 99th percentile", "B allocated", "calls/s of both ranks");
  }

  @ParameterizedTest
  @CsvSource({
    "nothing, There is no benchmark 'nothing'",
    "-b tcp, There is no backend 'tcp'",
    "-b mpj map, map does not run on mpj"
  })
  void refusesWhatItCannotRun(String line, String message) {
    int exitCode = Bench.commandLine().setErr(new PrintWriter(err)).execute(line.split(" ", -1));

    assertThat(exitCode).isEqualTo(2);
    assertThat(err.toString()).startsWith(message);
  }
}
