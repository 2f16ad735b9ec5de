package io.bcl4j.examples.sequence;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.bcl4j.io.Format;
import io.bcl4j.io.Parser;
import io.bcl4j.io.Position;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** FASTA and FASTQ, as a format by which ranks can share {@link io.bcl4j.io.InputFiles}. */
public final class SequenceFormat implements Format {
  private static final int MAX_TITLES_TRIED = 16;

  /** Text of this length with no title is taken for a part of one long sequence. */
  private static final int LONGEST_READ = 1 << 20;

  private record Foreign(String magic, String what, String converter) {}

  private static final List<Foreign> FOREIGN =
      List.of(
          new Foreign("BAM\1", "a BAM file", "samtools fastq"),
          new Foreign("CRAM", "a CRAM file", "samtools fastq"),
          new Foreign("@HD\tVN:", "a SAM file", "samtools fastq"),
          new Foreign("@SQ\tSN:", "a SAM file", "samtools fastq"),
          new Foreign("NCBI.sra", "an SRA archive", "fastq-dump -Z"));

  /**
   * Returns a parser that gives sequences to a sink.
   *
   * @param overlap how many letters the two sides share where a sequence is cut between blocks, up
   *     to 62. With k - 1, every k-mer reaches exactly one sink in one part
   */
  public static Parser parser(int overlap, SequenceSink sink) {
    return (start, text, length, last) -> {
      if (start.state().length == 0) {
        refuseForeign(new String(text, 0, Math.min(length, 16), ISO_8859_1));
      }
      ParserState state = ParserState.decode(start.state(), start.line());
      byte[] recent = state.recent().getBytes(ISO_8859_1);
      sink.append(recent, Math.max(recent.length - overlap, 0), recent.length);
      SequenceParser parser = new SequenceParser(state, sink);
      parser.parse(text, 0, length);
      if (last) {
        parser.finish();
      }
      sink.endSequence();
      ParserState end = parser.state();
      return start.next(end.line(), end.encode());
    };
  }

  private static void refuseForeign(String head) throws DamageException {
    for (Foreign format : FOREIGN) {
      if (head.startsWith(format.magic())) {
        throw DamageException.atByte(
            0,
            "this is %s, not FASTA or FASTQ. Convert it, or pipe it in, with: %s"
                .formatted(format.what(), format.converter()));
      }
    }
  }

  @Override
  public Position parse(Position start, byte[] text, int length, boolean last) throws IOException {
    return parser(0, SequenceSink.DISCARD).parse(start, text, length, last);
  }

  /**
   * Parses from the first line that looks like a title and is followed by valid text. That is no
   * proof: any text can be a part of a long quality.
   */
  @Override
  public Optional<byte[]> guessState(byte[] before, Position early) {
    for (int at = 1, tried = 0; at < before.length && tried < MAX_TITLES_TRIED; at++) {
      if ((before[at] == '@' || before[at] == '>')
          && (before[at - 1] == '\n' || before[at - 1] == '\r')) {
        Optional<byte[]> guess = tryParse(ParserState.BEFORE_RECORD, before, at);
        if (guess.isPresent()) {
          return guess;
        }
        tried++;
      }
    }
    return tryParse(
        before.length < LONGEST_READ ? ParserState.BEFORE_RECORD : ParserState.IN_FASTA, before, 0);
  }

  private static Optional<byte[]> tryParse(ParserState start, byte[] text, int from) {
    SequenceParser parser = new SequenceParser(start, SequenceSink.DISCARD);
    try {
      parser.parse(text, from, text.length);
      return Optional.of(parser.state().encode());
    } catch (DamageException wrongStart) {
      return Optional.empty();
    }
  }
}
