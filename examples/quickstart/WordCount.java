import io.bcl4j.algorithms.View;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.HashMapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.io.TextFiles;
import io.bcl4j.serialization.Codecs;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map.Entry;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Prints the ten most frequent words of the files it is given. */
public class WordCount {
  public static void main(String[] files) {
    Pattern word = Pattern.compile("[\\p{L}\\p{M}]+");
    try (Bcl bcl = Bcl.init()) {
      DHashMap<String, Long> counts = DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, 100_000);
      try (HashMapBuffer<String, Long> buffer = HashMapBuffer.open(counts, Long::sum)) {
        TextFiles.lines(bcl, Stream.of(files).map(Path::of).toList()) // This rank's share.
            .flatMap(line -> word.matcher(line).results())
            .forEach(found -> buffer.merge(found.group().toLowerCase(Locale.ROOT), 1L));
      }
      var order = Entry.<String, Long>comparingByValue().reversed().thenComparing(Entry::getKey);
      var top = View.entries(counts).top(10, order.reversed());
      if (bcl.rank() == 0) {
        top.forEach(entry -> System.out.println(entry.getValue() + "\t" + entry.getKey()));
      }
    }
  }
}
