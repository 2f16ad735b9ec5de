package io.bcl4j.examples.sequence;

import java.util.Arrays;

/**
 * All that a {@link SequenceParser} knows between two bytes, so that another rank can go on from
 * there.
 *
 * @param part the part of a record that the next byte belongs to
 * @param inLine whether the line has had more than blanks
 * @param afterReturn whether the last byte was a carriage return
 * @param line the number of the line, from 1
 * @param recordLines the lines that have ended in the open FASTQ record
 * @param bases the length so far of the open FASTQ record's sequence
 * @param qualities the length so far of its quality
 */
@SuppressWarnings("EnumOrdinal") // Ordinals only travel between the ranks of one job.
record ParserState(
    Part part,
    boolean inLine,
    boolean afterReturn,
    long line,
    long recordLines,
    long bases,
    long qualities) {

  static final ParserState BEFORE_RECORD = new ParserState(Part.BETWEEN, false, false, 1, 0, 0, 0);
  static final ParserState IN_FASTA = new ParserState(Part.FASTA_SEQUENCE, true, false, 1, 0, 0, 0);

  enum Part {
    BETWEEN,
    COMMENT,
    FASTA_TITLE,
    FASTA_SEQUENCE,
    FASTQ_TITLE,
    FASTQ_SEQUENCE,
    FASTQ_PLUS,
    FASTQ_QUALITY
  }

  ParserState onLine(long otherLine) {
    return new ParserState(part, inLine, afterReturn, otherLine, recordLines, bases, qualities);
  }

  boolean equalsButForLine(ParserState other) {
    return Arrays.equals(onLine(other.line).toWords(), other.toWords());
  }

  /** A derived codec would do, but deriving one is a tenth of a small job's time. */
  long[] toWords() {
    return new long[] {
      part.ordinal(), inLine ? 1 : 0, afterReturn ? 1 : 0, line, recordLines, bases, qualities
    };
  }

  static ParserState ofWords(long[] words) {
    return new ParserState(
        Part.values()[(int) words[0]],
        words[1] != 0,
        words[2] != 0,
        words[3],
        words[4],
        words[5],
        words[6]);
  }
}
