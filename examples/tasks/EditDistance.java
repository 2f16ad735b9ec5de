import io.bcl4j.core.*;
import io.bcl4j.serialization.*;
import io.bcl4j.tasks.*;
import java.io.IOException;
import java.nio.file.*;
import java.util.*;
import java.util.stream.IntStream;

/** Prints the edit distance of two files. Each tile of the table is a task that needs two more. */
public class EditDistance {
  static final int TILE = 1000;

  record Tile(int row, int column) {}

  /** A tile's last row and last column, each with the corner before it. */
  record Edges(int[] bottom, int[] right) {}

  static Edges fill(String down, String across, int[] top, int[] left) {
    int[] row = top.clone();
    int[] right = new int[left.length];
    right[0] = row[across.length()];
    for (int i = 1; i <= down.length(); i++) {
      int diagonal = row[0];
      row[0] = left[i];
      for (int j = 1; j <= across.length(); j++) {
        int replaced = diagonal + (down.charAt(i - 1) == across.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
      right[i] = row[across.length()];
    }
    return new Edges(row, right);
  }

  static String part(String text, int number) {
    return text.substring(number * TILE, Math.min((number + 1) * TILE, text.length()));
  }

  static int[] border(int number, String part) {
    return IntStream.rangeClosed(number * TILE, number * TILE + part.length()).toArray();
  }

  static void add(TaskGraph<Tile, Edges> graph, int i, int j, String down, String across) {
    List<Tile> inputs = new ArrayList<>(List.of(new Tile(i - 1, j), new Tile(i, j - 1)));
    inputs.removeIf(tile -> tile.row() < 0 || tile.column() < 0);
    graph.add(
        new Tile(i, j),
        inputs,
        edges ->
            fill(
                down,
                across,
                i == 0 ? border(j, across) : edges.getFirst().bottom(),
                j == 0 ? border(i, down) : edges.getLast().right()));
  }

  public static void main(String[] files) throws IOException {
    String a = Files.readString(Path.of(files[0]));
    String b = Files.readString(Path.of(files[1]));
    Codec<Tile> keys = Codecs.of(Tile.class);
    try (Bcl bcl = Bcl.init();
        Tasks tasks = Tasks.open(bcl);
        var graph = TaskGraph.open(tasks, keys, Codecs.of(Edges.class), t -> t.row % bcl.size())) {
      for (int i = bcl.rank(); i <= a.length() / TILE; i += bcl.size()) {
        for (int j = 0; j <= b.length() / TILE; j++) {
          add(graph, i, j, part(a, i), part(b, j));
        }
      }
      graph.await();
      if (bcl.rank() == 0) {
        Edges last = graph.get(new Tile(a.length() / TILE, b.length() / TILE));
        System.out.println(last.bottom()[b.length() % TILE]);
      }
    }
  }
}
