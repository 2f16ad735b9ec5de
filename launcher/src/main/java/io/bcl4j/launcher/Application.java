package io.bcl4j.launcher;

import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** A program that comes with bcl4j. Its main class has a static method {@code syntax()}. */
record Application(String name, String mainClass, String summary) {
  static final List<Application> ALL =
      List.of(
          new Application(
              "kmer-count",
              "io.bcl4j.examples.kmer.KmerCount",
              "Count the k-mers of FASTA and FASTQ files."),
          new Application(
              "contigs",
              "io.bcl4j.examples.contigs.Contigs",
              "Assemble the unitigs of FASTA and FASTQ files."),
          new Application(
              "isx", "io.bcl4j.examples.isx.IsxCommand", "Time a bucket sort of random keys."),
          new Application(
              "bfs",
              "io.bcl4j.examples.graph.BfsCommand",
              "Find the distances from a vertex of a graph."),
          new Application(
              "components",
              "io.bcl4j.examples.graph.ComponentsCommand",
              "Find the connected components of a graph."),
          new Application(
              "pagerank",
              "io.bcl4j.examples.graph.PageRankCommand",
              "Rank the vertices of a graph."),
          new Application(
              "triangles",
              "io.bcl4j.examples.graph.TrianglesCommand",
              "Count the triangles of a graph."),
          new Application(
              "matmul",
              "io.bcl4j.examples.numeric.MatmulCommand",
              "Multiply two Matrix Market files."),
          new Application(
              "nas", "io.bcl4j.examples.numeric.NasCommand", "Run and check NAS CG or MG."));

  /**
   * Returns its whole command line, with the job options. The applications are built on the
   * launcher's test kit, so they are found at run time.
   */
  CommandSpec syntax() throws UsageException {
    try {
      CommandSpec own = (CommandSpec) Class.forName(mainClass).getMethod("syntax").invoke(null);
      return Parsers.addHelp(JobOptions.addTo(own));
    } catch (ReflectiveOperationException e) {
      throw new UsageException(name + " is not installed: " + e);
    }
  }
}
