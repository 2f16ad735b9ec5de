package io.bcl4j.examples.sequence;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SequenceParserTest {
  @Test
  void aNewParserCanTakeOverAtAnyByte() throws IOException {
    for (int seed = 0; seed < 1000; seed++) {
      Random random = new Random(seed);
      Sample sample = Sample.random(random, 6, 100);
      byte[] text = sample.bytes();
      Collector collector = new Collector();
      SequenceParser parser = new SequenceParser(ParserState.BEFORE_RECORD, collector);
      for (int at = 0, end; at < text.length; at = end) {
        end = Math.min(text.length, at + random.nextInt(40));
        parser.parse(text, at, end);
        parser = new SequenceParser(parser.state(), collector);
      }
      parser.finish();
      assertThat(collector.sequences).as("seed %d", seed).isEqualTo(sample.sequences());
    }
  }

  static Stream<Arguments> unusualFiles() {
    return Stream.of(
        arguments("", List.of()),
        arguments(";note\n>a\n;note\nAC\n;note\nGT\n", List.of("ACGT")),
        arguments("  >a\n AC GT\t\nAA\n\u001a", List.of("ACGTAA")),
        arguments("\uFEFF>a\nAC\n\uFEFF>b\nGT", List.of("AC", "GT")),
        arguments("@a\n\n+", List.of()),
        arguments("@a\nAC\nGT\n+\n@I\n+I\n>b\nA.*", List.of("ACGT", "A.*")));
  }

  @ParameterizedTest
  @MethodSource
  void unusualFiles(String text, List<String> sequences) throws IOException {
    assertThat(Collector.read(text.getBytes(UTF_8))).isEqualTo(sequences);
  }

  static Stream<Arguments> damagedFiles() {
    return Stream.of(
        arguments("\r\n\r\nid,reads", "line 3: a record starts with '>' (FASTA) or '@'"),
        arguments("@a\rAC\r+\rII\r@b\rACGT\r+\rI", "line 5: the file ends in the FASTQ record"),
        arguments("@a\nACGT\n+\nI", "after 1 of its 4 quality values"),
        arguments("@a\nACGT", "before its '+' line"),
        arguments("@a", "line 1: the file ends"),
        arguments("@a\nAC\n+\nIII\n", "line 1: the FASTQ record that starts here has 2 bases"),
        arguments("@a\nAC\n+\nI\n@b\nAC\n+\nII\n", "line 1: the FASTQ record"),
        arguments("@a\nAC\n@b\nAC\n+\nIIII\n", "line 3: '@' cannot be part of a sequence"),
        arguments("@a\nAC\n+\nIé\n", "line 4: the byte 0xC3 cannot be part of a quality"),
        arguments(">a\nACGT>b\nACGT", "line 2: '>' cannot be part of a sequence"),
        arguments(">a\nT0123", "line 2: '0' cannot be part of a sequence"),
        arguments(">a\nACGT\0\0\0\0ACGT", "line 2: the byte 0x00 cannot be part of a sequence"),
        arguments(">name\0\0\0\0ACGT\n", "line 1: the byte 0x00 cannot be part of a title"));
  }

  @ParameterizedTest
  @MethodSource
  void damagedFiles(String text, String message) {
    assertThatThrownBy(() -> Collector.read(text.getBytes(UTF_8)))
        .isInstanceOf(DamageException.class)
        .hasMessageContaining(message);
  }

  @Test
  void runsEndAtEveryOtherByteInEveryPlace() {
    for (int value = 0; value < 256; value++) {
      boolean letter = value < 128 && Character.isLetter(value);
      for (int at = 0; at < 19; at++) {
        byte[] text = new byte[19];
        Arrays.fill(text, (byte) (at % 2 == 0 ? 'A' : 'z'));
        text[at] = (byte) value;
        assertThat(Runs.endOfLetters(text, 0, 19)).isEqualTo(letter ? 19 : at);
        assertThat(Runs.endOfVisible(text, 0, 19)).isEqualTo(value > 32 && value < 127 ? 19 : at);
        assertThat(Runs.endOfPrintable(text, 0, 19)).isEqualTo(value > 31 && value < 127 ? 19 : at);
      }
    }
  }
}
