package io.bcl4j.launcher.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LineSinkTest {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final PartialLine zero = new PartialLine();
  private final PartialLine one = new PartialLine();

  @Test
  void aProgressBarShowsAtOnceAndStaysBelowOtherRanksLines() throws IOException {
    LineSink terminal = new LineSink(out, 80);

    extend(terminal, zero, "\r10%");
    extend(terminal, zero, "\r20%");
    assertThat(out.toString(UTF_8)).isEqualTo("\r10%\r20%");
    writeLine(terminal, one, "news\n");
    extend(terminal, zero, "\r\033[K");
    terminal.writeLast(zero);
    terminal.println("done");

    assertThat(out.toString(UTF_8)).isEqualTo("\r10%\r20%\r\033[Knews\n\r20%\r\033[Kdone\n");
  }

  @Test
  void aPromptShowsOnATerminalAndIsNotRepeated() throws IOException {
    LineSink terminal = new LineSink(out, 80);

    extend(terminal, zero, "name? ");
    assertThat(out.toString(UTF_8)).isEqualTo("name? ");
    writeLine(terminal, zero, "thanks\n");

    assertThat(out.toString(UTF_8)).isEqualTo("name? thanks\n");
  }

  @Test
  void elsewhereAnUnfinishedLineWaits() throws IOException {
    LineSink file = new LineSink(out, 0);

    extend(file, zero, "a\rb");
    writeLine(file, one, "news\n");
    file.writeLast(zero);
    file.println("done");

    assertThat(out.toString(UTF_8)).isEqualTo("news\na\rb\ndone\n");
  }

  @Test
  void oneRanksBytesPassUnchanged() throws InterruptedException {
    byte[] bytes = new byte[300_000];
    new Random(1).nextBytes(bytes);

    Pump.drain(
        List.of(
            Pump.start(new ByteArrayInputStream(bytes), new LineSink(out, 0), e -> out.reset())));

    assertThat(out.toByteArray()).isEqualTo(bytes);
  }

  private static void extend(LineSink sink, PartialLine line, String text) throws IOException {
    sink.extend(line, text.getBytes(UTF_8), 0, text.length());
  }

  private static void writeLine(LineSink sink, PartialLine line, String text) throws IOException {
    sink.writeLines(line, text.getBytes(UTF_8), text.length());
  }
}
