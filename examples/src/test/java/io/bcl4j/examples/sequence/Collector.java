package io.bcl4j.examples.sequence;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.io.encoding.Encoding;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;

/** Keeps the sequences that are not empty. */
final class Collector implements SequenceSink {
  final List<String> sequences = new ArrayList<>();
  private final StringBuilder open = new StringBuilder();

  static List<String> read(byte[] stored) throws IOException {
    return read(new ByteArrayInputStream(stored));
  }

  static List<String> read(InputStream stored) throws IOException {
    Collector collector = new Collector();
    byte[] text = Encoding.decode(stored, UTF_8).text().readAllBytes();
    SequenceParser parser = new SequenceParser(ParserState.BEFORE_RECORD, collector);
    parser.parse(text, 0, text.length);
    parser.finish();
    return collector.sequences;
  }

  @Override
  public void append(byte[] letters, int from, int to) {
    open.append(new String(letters, from, to - from, US_ASCII));
  }

  @Override
  public void endSequence() {
    if (!open.isEmpty()) {
      sequences.add(open.toString());
      open.setLength(0);
    }
  }
}
