package io.bcl4j.bench.text;

import io.bcl4j.algorithms.Algorithms;
import io.bcl4j.algorithms.View;
import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DHashSet;
import io.bcl4j.containers.DMultimap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.containers.MultimapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.io.TextFiles;
import io.bcl4j.serialization.Codecs;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.StringTokenizer;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The programs of {@link TextBenchmark}. Words are separated by whitespace. */
public final class TextJobs {
  static final int EXPECTED_KEYS = 1_000_000;
  static final String OUTPUT = "ours";

  private TextJobs() {}

  /**
   * Takes the program's name, and the text. The count prints the number of distinct words and of
   * all words, and the other programs write a file.
   */
  public static void main(String[] args) {
    Path text = Path.of(args[1]);
    try (Bcl bcl = Bcl.init()) {
      switch (args[0]) {
        case "count" -> count(bcl, text);
        case "distinct" -> removeDuplicates(bcl, text);
        case "index" -> index(bcl, text);
        case "sort" -> sort(bcl, text);
        default -> throw new IllegalArgumentException("there is no program " + args[0]);
      }
    }
  }

  private static void count(Bcl bcl, Path text) {
    DHashMap<String, Long> counts = DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, EXPECTED_KEYS);
    try (HashMapBuffer<String, Long> buffer = HashMapBuffer.open(counts, Long::sum)) {
      TextFiles.lines(bcl, List.of(text))
          .forEach(line -> split(line, word -> buffer.merge(word, 1L)));
    }
    long all = bcl.allReduce(counts.localEntries().mapToLong(Map.Entry::getValue).sum(), Long::sum);
    if (bcl.rank() == 0) {
      System.out.println(counts.longSize() + " " + all);
    }
  }

  /** The tutorial's program. */
  private static void removeDuplicates(Bcl bcl, Path text) {
    DHashSet<String> seen = DHashSet.create(bcl, Codecs.STRING, EXPECTED_KEYS);
    TextFiles.write(bcl, Path.of(OUTPUT), TextFiles.lines(bcl, List.of(text)).filter(seen::add));
  }

  /** The tutorial's program without its checkpoint, which the peer has no equivalent of. */
  private static void index(Bcl bcl, Path text) {
    DMultimap<String, Long> index =
        DMultimap.create(bcl, Codecs.STRING, Codecs.LONG, EXPECTED_KEYS);
    try (MultimapBuffer<String, Long> buffer = MultimapBuffer.open(index)) {
      TextFiles.numberedLines(bcl, List.of(text))
          .forEach(
              line -> distinctWords(line.text()).forEach(word -> buffer.put(word, line.number())));
    }
    TextFiles.write(bcl, Path.of(OUTPUT), index.localEntries().map(TextJobs::indexLine));
  }

  private static void sort(Bcl bcl, Path text) {
    DArray<String> lines = DArray.collect(bcl, Codecs.STRING, TextFiles.lines(bcl, List.of(text)));
    Algorithms.sort(lines);
    TextFiles.write(bcl, Path.of(OUTPUT), View.of(lines).localStream());
  }

  static Stream<String> distinctWords(String line) {
    return Stream.of(line.split("[ \t]+")).filter(word -> !word.isEmpty()).distinct();
  }

  static String indexLine(Map.Entry<String, List<Long>> entry) {
    return entry.getKey() + "\t" + entry.getValue().stream().sorted().toList();
  }

  static void split(String line, Consumer<String> action) {
    for (StringTokenizer words = new StringTokenizer(line); words.hasMoreTokens(); ) {
      action.accept(words.nextToken());
    }
  }
}
