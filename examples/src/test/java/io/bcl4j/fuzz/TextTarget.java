package io.bcl4j.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.Team;
import io.bcl4j.examples.sequence.SequenceFormat;
import io.bcl4j.examples.sequence.SequenceSink;
import io.bcl4j.graph.DGraph;
import io.bcl4j.graph.GraphReader;
import io.bcl4j.io.InputFiles;
import io.bcl4j.numeric.MatrixFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** A reader of files, whose name may tell the format. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record TextTarget(Path file, Reader reader, String... texts) implements Target {
  interface Reader {
    void read(Path file) throws IOException;
  }

  private static final String COORDINATES =
      "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 1.5\n3 3 -2e1\n";

  static Map<String, Target> all(Team team, Path folder) {
    Reader sequences =
        file -> {
          InputFiles files =
              InputFiles.open(team, List.of(file.toString()), new SequenceFormat(), "");
          files.read("", SequenceFormat.parser(3, SequenceSink.DISCARD));
          files.verify();
        };
    Function<GraphReader, Reader> graphs =
        reader -> file -> reader.readInputs(team, List.of(file.toString())).graph().close();
    Path plain = folder.resolve("input");
    return Map.of(
        "sequences",
        new TextTarget(
            plain,
            sequences,
            ">a b\nACGT\nNNAC\n\n>c\r\nacgt",
            "@r\nACGT\n+\nIIII\n@s\nAC\nGT\n+s\n@I\nII\n"),
        "edge lists",
        new TextTarget(
            plain,
            graphs.apply(GraphReader.of()),
            "# Nodes: 3\n1 2\n2\t3\n",
            "title\nsource,target\n1,2\n\"3\",4\n",
            COORDINATES),
        "named edges",
        new TextTarget(
            plain,
            graphs.apply(GraphReader.of(DGraph.Trait.NAMED, DGraph.Trait.WEIGHTED)),
            "from;to;weight\n\"a\nb\";c;1,5\nc;d;2\n"),
        "METIS",
        new TextTarget(
            folder.resolve("input.graph"),
            graphs.apply(GraphReader.of()),
            "% a\n3 2\n2\n1 3\n2\n",
            "2 1 011 1\n5 2 7\n6 1 7\n"),
        "adjacency lists",
        new TextTarget(
            plain,
            graphs.apply(GraphReader.of().format(GraphReader.Format.ADJACENCY)),
            "1: 2, 3\n2 4\n5\n"),
        "matrices",
        new TextTarget(
            plain,
            file -> MatrixFiles.read(team, file).close(),
            COORDINATES,
            "%%MatrixMarket matrix array integer general\n2 1\n1\n2\n",
            "%%MatrixMarket matrix array real skew-symmetric\n2 2\n7\n"));
  }

  @Override
  public List<byte[]> seeds() {
    return Stream.of(texts).map(text -> text.getBytes(UTF_8)).toList();
  }

  @Override
  public void parse(byte[] input) throws IOException {
    reader.read(Files.write(file, input));
  }
}
