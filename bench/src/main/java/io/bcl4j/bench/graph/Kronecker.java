package io.bcl4j.bench.graph;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Graph500's Kronecker graph: 16 edges for each of 2^scale vertices, whose ids are shuffled. */
public final class Kronecker {
  private static final int EDGES_PER_VERTEX = 16;

  // The chances of the quadrants are 0.57, 0.19, 0.19 and 0.05.
  private static final double A = 0.57;
  private static final double A_B = 0.76;
  private static final double A_B_C = 0.95;

  private Kronecker() {}

  /** Takes the scale, a seed and the file. */
  public static void main(String[] args) throws IOException {
    write(Integer.parseInt(args[0]), Long.parseLong(args[1]), Path.of(args[2]));
  }

  /** Writes a sorted edge list that has both directions, and neither loops nor repeats. */
  static void write(int scale, long seed, Path file) throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    List<Integer> ids = new ArrayList<>(IntStream.range(0, 1 << scale).boxed().toList());
    Collections.shuffle(ids, random);
    int[] shuffled = ids.stream().mapToInt(id -> id).toArray();
    long[] edges = new long[(2 * EDGES_PER_VERTEX) << scale];
    for (int i = 0; i < edges.length; i += 2) {
      int source = 0;
      int target = 0;
      for (int bit = 0; bit < scale; bit++) {
        double draw = random.nextDouble();
        source = 2 * source + (draw >= A_B ? 1 : 0);
        target = 2 * target + ((draw >= A) ^ (draw >= A_B) ^ (draw >= A_B_C) ? 1 : 0);
      }
      edges[i] = ((long) shuffled[source] << Integer.SIZE) | shuffled[target];
      edges[i + 1] = Long.rotateLeft(edges[i], Integer.SIZE);
    }
    Arrays.parallelSort(edges);
    try (Writer out = Files.newBufferedWriter(file)) {
      for (int i = 0; i < edges.length; i++) {
        long source = edges[i] >> Integer.SIZE;
        if (source != (int) edges[i] && (i == 0 || edges[i] != edges[i - 1])) {
          out.write(source + " " + (int) edges[i] + "\n");
        }
      }
    }
  }
}
