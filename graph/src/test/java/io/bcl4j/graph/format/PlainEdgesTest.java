package io.bcl4j.graph.format;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.graph.store.Edge;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class PlainEdgesTest {
  private static final Pattern PLAIN = Pattern.compile("([0-9]{1,8}),([0-9]{1,8})");

  @Test
  void readsExactlyTheLinesThatAreTwoShortIds() {
    String characters = "01234567890123456789,,,/: \u00b0\u00ff";
    Random random = new Random(1);
    int plain = 0;
    for (int round = 0; round < 20_000; round++) {
      StringBuilder text = new StringBuilder();
      random.ints(24, 0, characters.length()).forEach(i -> text.append(characters.charAt(i)));
      int to = 1 + random.nextInt(20);
      Matcher ids = PLAIN.matcher(text.substring(1, to));
      long expected =
          ids.matches()
              ? Edge.of(Integer.parseInt(ids.group(1)), Integer.parseInt(ids.group(2)))
              : PlainEdges.OTHER;
      plain += expected == PlainEdges.OTHER ? 0 : 1;
      byte[] bytes = text.toString().getBytes(StandardCharsets.ISO_8859_1);
      assertThat(PlainEdges.read(bytes, 1, to, ',')).as("%s to %d", text, to).isEqualTo(expected);
    }
    assertThat(plain).isGreaterThan(500);
  }

  @Test
  void leavesTheEndOfAnArrayToTheGeneralPath() {
    assertThat(PlainEdges.read(new byte[] {'1', ',', '2'}, 0, 3, ',')).isEqualTo(PlainEdges.OTHER);
  }
}
