package io.bcl4j.launcher;

import java.util.List;

/** A program that comes with bcl4j. It parses its own arguments, {@code --help} included. */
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
              "io.bcl4j.examples.bfs.BfsCommand",
              "Find the distances from a vertex of a graph."));
}
