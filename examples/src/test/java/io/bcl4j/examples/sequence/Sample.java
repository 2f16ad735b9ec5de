package io.bcl4j.examples.sequence;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.zip.GZIPOutputStream;

/** Random sequences, and a valid file that holds them in a random style. */
record Sample(List<String> sequences, String text) {
  private static final List<String> LINE_ENDS = List.of("\n", "\n", "\r\n", "\r", " \t\n", "\n\n");
  private static final List<String> QUALITIES = List.of("I", "@+>;", "@ACGT+", "!#5I~");

  static Sample random(Random random, int maxRecords, int maxLength) {
    String end = pick(random, LINE_ENDS);
    String qualityLetters = pick(random, QUALITIES);
    int width = random.nextBoolean() ? Integer.MAX_VALUE : 1 + random.nextInt(80);
    int format = random.nextInt(5);
    List<String> sequences = new ArrayList<>();
    StringBuilder text = new StringBuilder(random.nextInt(5) == 0 ? "\uFEFF" : "");
    for (int left = random.nextInt(maxRecords + 1); left > 0; left--) {
      String sequence = letters(random, "ACGTACGTACGTacgtNR-", random.nextInt(maxLength + 1));
      String title = "r" + letters(random, "ACGT @>+é\t1", random.nextInt(30));
      boolean fastq = format == 0 ? random.nextBoolean() : format % 2 == 0;
      sequences.add(sequence);
      text.append(fastq ? '@' : '>').append(title).append(end).append(wrap(sequence, width, end));
      if (fastq) {
        text.append('+').append(random.nextBoolean() ? title : "").append(end);
        text.append(wrap(letters(random, qualityLetters, sequence.length()), width, end));
      }
    }
    sequences.removeIf(String::isEmpty);
    return new Sample(sequences, random.nextBoolean() ? text.toString() : text.toString().strip());
  }

  static String letters(Random random, String alphabet, int length) {
    StringBuilder letters = new StringBuilder();
    random.ints(length, 0, alphabet.length()).forEach(i -> letters.append(alphabet.charAt(i)));
    return letters.toString();
  }

  static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  static byte[] join(byte[]... parts) {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (byte[] part : parts) {
      joined.writeBytes(part);
    }
    return joined.toByteArray();
  }

  byte[] bytes() {
    return text.getBytes(UTF_8);
  }

  private static String wrap(String text, int width, String end) {
    StringBuilder lines = new StringBuilder();
    int at = 0;
    do {
      int length = Math.min(width, text.length() - at);
      lines.append(text, at, at + length).append(end);
      at += length;
    } while (at < text.length());
    return lines.toString();
  }
}
