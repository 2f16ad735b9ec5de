import io.bcl4j.containers.DLongMap;
import io.bcl4j.containers.LongMapBuffer;
import io.bcl4j.core.Bcl;
import io.bcl4j.io.TextFiles;
import java.nio.file.Path;
import java.util.List;

/** Counts the 21-mers within the lines of a FASTA file: bcl run -n 4 CountKmers.java genome.fa */
public class CountKmers {
  static final int K = 21;

  public static void main(String[] args) {
    try (Bcl bcl = Bcl.init()) {
      DLongMap counts = DLongMap.create(bcl, 1_000_000);
      try (LongMapBuffer buffer = LongMapBuffer.open(counts)) {
        TextFiles.lines(bcl, List.of(Path.of(args[0])))
            .filter(line -> !line.startsWith(">"))
            .forEach(line -> scan(line, buffer));
      }
      if (bcl.rank() == 0) {
        System.out.println(counts.size() + " distinct k-mers");
      }
    }
  }

  /** Slides a window over a line. It holds two bits for each of the last K bases. */
  static void scan(String line, LongMapBuffer buffer) {
    long kmer = 0;
    int known = 0;
    for (int i = 0; i < line.length(); i++) {
      int base = "ACGT".indexOf(Character.toUpperCase(line.charAt(i)));
      kmer = (kmer << 2 | (base & 3)) & ((1L << (2 * K)) - 1);
      known = base < 0 ? 0 : known + 1;
      if (known >= K) {
        buffer.addTo(kmer, 1); // It goes to the k-mer's rank with the next batch.
      }
    }
  }
}
