import io.bcl4j.containers.*;
import io.bcl4j.core.*;
import io.bcl4j.graph.*;
import io.bcl4j.io.TextFiles;
import io.bcl4j.serialization.Codecs;
import java.nio.file.Path;
import java.util.*;
import java.util.stream.LongStream;

/**
 * PageRank that goes on where it was killed. It takes a graph, a folder for saves and the output.
 */
public class Ranking {
  record Progress(int rounds, double change) {}

  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      var saves = Generations.open(bcl, Path.of(args[1]), Codecs.of(Progress.class));
      var last = saves.latest().orElse(null);
      DGraph graph =
          last == null
              ? GraphReader.of(DGraph.Trait.DIRECTED).read(bcl, List.of(Path.of(args[0])))
              : DGraph.load(bcl, last.file("graph"));
      DArray<Double> ranks =
          last == null
              ? graph.newValues(Codecs.DOUBLE)
              : DArray.load(bcl, Codecs.DOUBLE, last.file("ranks"));
      Progress progress = last == null ? new Progress(0, 1) : last.record();

      while (progress.change() >= 1e-12) {
        if (saves.stopRequested()) {
          return; // The JVM now ends as the signal has asked.
        }
        progress =
            new Progress(progress.rounds() + 5, Graphs.refinePageRank(graph, ranks, 0.85, 0, 5));
        saves.save(progress, Map.of("graph", graph::save, "ranks", ranks::save));
      }

      LongStream own = LongStream.range(0, ranks.localLength()).map(ranks::globalIndex);
      TextFiles.write(
          bcl, Path.of(args[2]), own.mapToObj(v -> graph.id(v) + "\t" + ranks.getDouble(v)));
    }
  }
}
