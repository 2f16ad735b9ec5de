package io.bcl4j.bench.text;

import io.bcl4j.algorithms.Algorithms;
import io.bcl4j.algorithms.View;
import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.io.TextFiles;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringTokenizer;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The programs of {@link TextBenchmark}. Words lie between blanks. */
public final class TextJobs {
  private TextJobs() {}

  /**
   * Takes the program's name, and the text. The counts print the numbers of distinct words and of
   * all.
   */
  public static void main(String[] args) throws IOException {
    Path text = Path.of(args[1]);
    if (args[0].equals("heap")) {
      countOnTheHeap(text);
      return;
    }
    try (Bcl bcl = Bcl.init()) {
      if (args[0].equals("count")) {
        count(bcl, text);
      } else {
        DArray<String> lines =
            DArray.collect(bcl, Codecs.STRING, TextFiles.lines(bcl, List.of(text)));
        Algorithms.sort(lines);
        TextFiles.write(bcl, Path.of("ours"), View.of(lines).localStream());
      }
    }
  }

  private static void count(Bcl bcl, Path text) {
    DHashMap<String, Long> counts = DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, 1_000_000);
    try (HashMapBuffer<String, Long> buffer = HashMapBuffer.open(counts, Long::sum)) {
      TextFiles.lines(bcl, List.of(text))
          .forEach(line -> split(line, word -> buffer.merge(word, 1L)));
    }
    long all = bcl.allReduce(counts.localEntries().mapToLong(Map.Entry::getValue).sum(), Long::sum);
    if (bcl.rank() == 0) {
      System.out.println(counts.longSize() + " " + all);
    }
  }

  private static void countOnTheHeap(Path text) throws IOException {
    Map<String, Long> counts = HashMap.newHashMap(1_000_000);
    try (Stream<String> lines = Files.lines(text)) {
      lines.forEach(line -> split(line, word -> counts.merge(word, 1L, Long::sum)));
    }
    System.out.println(counts.size() + " " + counts.values().stream().mapToLong(n -> n).sum());
  }

  private static void split(String line, Consumer<String> action) {
    for (StringTokenizer words = new StringTokenizer(line); words.hasMoreTokens(); ) {
      action.accept(words.nextToken());
    }
  }
}
