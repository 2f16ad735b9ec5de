import io.bcl4j.containers.DHashMap;
import io.bcl4j.core.Bcl;
import io.bcl4j.serialization.Codecs;

/** Prints the ten most frequent words of the files it is given. */
void main(String[] files) throws IOException {
  try (Bcl bcl = Bcl.init()) {
    DHashMap<String, Long> counts = DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, 100_000);
    Pattern word = Pattern.compile("\\p{L}[\\p{L}\\p{M}]*");
    long lineNumber = 0;
    for (String file : files) {
      try (Scanner lines = new Scanner(new FileInputStream(file), StandardCharsets.UTF_8)) {
        while (lines.hasNextLine()) {
          String line = lines.nextLine().toLowerCase(Locale.ROOT);
          if (lineNumber++ % bcl.size() == bcl.rank()) { // Each rank takes its share of the lines.
            word.matcher(line).results().forEach(m -> counts.merge(m.group(), 1L, Long::sum));
          }
        }
      }
    }
    bcl.barrier(); // Now all ranks have counted.
    if (bcl.rank() == 0) {
      counts.entrySet().stream()
          .sorted(Map.Entry.<String, Long>comparingByValue().reversed().thenComparing(Map.Entry::getKey))
          .limit(10)
          .forEach(entry -> IO.println(entry.getValue() + "\t" + entry.getKey()));
    }
  }
}
