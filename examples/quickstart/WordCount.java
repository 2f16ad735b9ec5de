import io.bcl4j.containers.DHashMap;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;
import java.io.FileInputStream;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.Scanner;

/** Prints the ten most frequent words of the files it is given. */
public class WordCount {
  public static void main(String[] files) throws IOException {
    try (Bcl bcl = Bcl.init()) {
      DHashMap<String, Long> counts = DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, 100_000);
      long seen = 0;
      for (String file : files) {
        try (Scanner words = new Scanner(new FileInputStream(file), "UTF-8")) {
          for (words.useDelimiter("[^\\p{L}\\p{M}]+"); words.hasNext(); ) {
            String word = words.next().toLowerCase(Locale.ROOT);
            if (seen++ % bcl.size() == bcl.rank()) { // Each rank takes its share.
              counts.merge(word, 1L, Long::sum);
            }
          }
        }
      }
      bcl.barrier(); // Now all ranks have counted.
      if (bcl.rank() == 0) {
        counts.entrySet().stream()
            .sorted(Map.Entry.comparingByKey())
            .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
            .limit(10)
            .forEach(entry -> System.out.println(entry.getValue() + "\t" + entry.getKey()));
      }
    }
  }
}
