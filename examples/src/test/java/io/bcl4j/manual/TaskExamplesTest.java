package io.bcl4j.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.serialization.Hashes;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The programs in {@code examples/tasks}, against serial versions. */
class TaskExamplesTest {
  @TempDir static Path classes;

  @BeforeAll
  static void compile() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("../examples/tasks"))) {
      List<String> sources = files.map(Path::toString).toList();
      for (String source : sources) {
        assertThat(Files.readAllLines(Path.of(source))).as(source).hasSizeLessThan(80);
      }
      String[] arguments =
          Stream.concat(
                  Stream.of(
                      "-proc:none",
                      "-d",
                      classes.toString(),
                      "-cp",
                      System.getProperty("java.class.path")),
                  sources.stream())
              .toArray(String[]::new);
      assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments)).isZero();
    }
  }

  private static void check(String expected, String program, String... arguments) {
    for (int ranks = 1; ranks <= 3; ranks++) {
      LocalJob job =
          LocalJob.of(program)
              .ranks(ranks)
              .classPath(System.getProperty("java.class.path") + File.pathSeparator + classes);
      assertThat(job.jvmOptions("-XX:TieredStopAtLevel=1").arguments(arguments).run())
          .isEqualTo(new LocalJob.Result(0, expected + "\n", ""));
    }
  }

  @Test
  @Tag("long")
  void kMeans() {
    long[][] points =
        IntStream.range(0, 3000)
            .mapToObj(SplittableRandom::new)
            .map(
                random ->
                    new long[] {
                      random.nextInt(3) * 1000L + random.nextInt(900), random.nextInt(2000)
                    })
            .toArray(long[][]::new);
    long[][] centres = Arrays.copyOf(points, 4);
    for (int round = 0; round < 10; round++) {
      Stream.of(points)
          .collect(
              Collectors.groupingBy(
                  p ->
                      IntStream.range(0, 4)
                          .boxed()
                          .min(
                              Comparator.comparingDouble(
                                  c ->
                                      Math.pow((double) p[0] - centres[c][0], 2)
                                          + Math.pow((double) p[1] - centres[c][1], 2)))
                          .orElseThrow()))
          .forEach(
              (c, near) ->
                  centres[c] =
                      IntStream.of(0, 1)
                          .mapToLong(
                              axis -> near.stream().mapToLong(p -> p[axis]).sum() / near.size())
                          .toArray());
    }
    check(
        Stream.of(centres).map(c -> c[0] + " " + c[1]).collect(Collectors.joining("\n")),
        "KMeans",
        "3000");
  }

  @Test
  @Tag("long")
  void treeSearch() {
    Deque<Long> open =
        LongStream.rangeClosed(1, 2000)
            .mapToObj(Hashes::hash)
            .collect(Collectors.toCollection(ArrayDeque::new));
    long nodes = 0;
    for (; !open.isEmpty(); nodes++) {
      long node = open.pop();
      for (int i = 1; i <= 4 && Long.remainderUnsigned(node, 1_000_000) < 249_900; i++) {
        open.push(Hashes.hash(node * 31 + i));
      }
    }
    assertThat(nodes).isGreaterThan(200_000);
    check("" + nodes, "TreeSearch", "2000");
  }

  @Test
  void editDistance() throws IOException {
    Random random = new Random(1);
    String a = new String(random.ints(3000, 'a', 'e').toArray(), 0, 3000);
    String b = new String(random.ints(2345, 'a', 'e').toArray(), 0, 2345);
    int[][] table = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        table[i][j] =
            i == 0 || j == 0
                ? i + j
                : Math.min(
                    table[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1),
                    Math.min(table[i - 1][j], table[i][j - 1]) + 1);
      }
    }
    check(
        "" + table[a.length()][b.length()],
        "EditDistance",
        Files.writeString(classes.resolve("a"), a).toString(),
        Files.writeString(classes.resolve("b"), b).toString());
  }
}
