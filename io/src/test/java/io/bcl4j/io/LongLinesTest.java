package io.bcl4j.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.testkit.RankTest;
import io.bcl4j.testkit.RunOn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Lines that span blocks and slices. */
class LongLinesTest {
  @Test
  void blocksMayEndAnywhere() throws IOException {
    Random random = new Random(1);
    for (int round = 0; round < 3000; round++) {
      StringBuilder text = new StringBuilder();
      random.ints(random.nextInt(30), 0, 5).forEach(i -> text.append("abc\r\n".charAt(i)));
      byte[] bytes = text.toString().getBytes(UTF_8);
      List<String> lines = new ArrayList<>();
      Parser parser =
          Lines.parser(
              (_, line, block, from, to) -> {
                lines.add(new String(block, from, to - from, UTF_8));
                assertThat(line).isEqualTo(lines.size());
              });
      Position parsed = Position.startOf(0);
      Position counted = parsed;
      boolean last = false;
      for (int at = 0, length; !last; at += length) {
        length = Math.min(random.nextInt(12), bytes.length - at);
        last = at + length == bytes.length && random.nextBoolean();
        byte[] block = Arrays.copyOfRange(bytes, at, at + length + 2); // The rest is not its own.
        parsed = parser.parse(parsed, block, length, last);
        counted = Lines.FORMAT.parse(counted, block, length, last);
        assertThat(counted.line()).isEqualTo(parsed.line());
        assertThat(counted.state()).isEqualTo(parsed.state());
      }
      assertThat(lines).isEqualTo(text.toString().lines().toList());
    }
  }

  /**
   * Collective. Reads a file of lines of some lengths several times over, and checks the totals.
   */
  private static void assertReads(Team team, List<Integer> lengths, int times) throws IOException {
    String name = "";
    if (team.rank() == 0) {
      Iterable<String> lines = () -> lengths.stream().map("x"::repeat).iterator();
      name = Files.write(Files.createTempFile("bcl4j", ""), lines).toString();
    }
    Path file = Path.of(team.broadcast(0, Codecs.STRING, name));
    try {
      LongSummaryStatistics own =
          TextFiles.lines(team, Collections.nCopies(times, file))
              .mapToLong(String::length)
              .summaryStatistics();
      assertThat(team.allReduce(new long[] {own.getCount(), own.getSum()}, Long::sum))
          .containsExactly(
              (long) times * lengths.size(), times * lengths.stream().mapToLong(n -> n).sum());
    } finally {
      Files.deleteIfExists(file);
    }
  }

  @RankTest(ranks = 4)
  @RunOn("shm jvms JAVA_TOOL_OPTIONS=-Xmx32m _JAVA_OPTIONS=-Xms32m")
  void theHeapHoldsOnlyAFewLines(Bcl bcl) throws IOException {
    assertThat(Runtime.getRuntime().maxMemory()).isLessThan(33 << 20);
    assertReads(bcl, Collections.nCopies(9, 2_000_000), 1);
    assertReads(bcl, Collections.nCopies(3, 1_500_000), 24);
    assertReads(bcl, Collections.nCopies(1000, 100_000), 1);
    List<Integer> tinyAfterLong = new ArrayList<>(List.of(2_100_000));
    tinyAfterLong.addAll(Collections.nCopies(1_000_000, 1));
    try (Team alone = bcl.split(bcl.rank(), 0)) { // One rank reads it without slices.
      if (bcl.rank() == 0) {
        assertReads(alone, tinyAfterLong, 1);
      }
    }
  }
}
