package io.bcl4j.examples.sequence;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import io.bcl4j.serialization.Codecs;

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
 * @param recent the last letters of the open sequence, up to {@link #MOST_RECENT}
 */
@SuppressWarnings("EnumOrdinal") // Ordinals only travel between the ranks of one job.
record ParserState(
    Part part,
    boolean inLine,
    boolean afterReturn,
    long line,
    long recordLines,
    long bases,
    long qualities,
    String recent) {

  static final int MOST_RECENT = 62;
  static final ParserState BEFORE_RECORD =
      new ParserState(Part.BETWEEN, false, false, 1, 0, 0, 0, "");
  static final ParserState IN_FASTA =
      new ParserState(Part.FASTA_SEQUENCE, true, false, 1, 0, 0, 0, "");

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

  /**
   * Leaves out the line. A derived codec would do, but deriving one is a tenth of a small job's
   * time.
   */
  byte[] encode() {
    ByteWriter out = new ByteWriter();
    out.writeLong(part.ordinal());
    out.writeBoolean(inLine);
    out.writeBoolean(afterReturn);
    out.writeLong(recordLines);
    out.writeLong(bases);
    out.writeLong(qualities);
    out.write(Codecs.STRING, recent);
    return out.toByteArray();
  }

  static ParserState decode(byte[] bytes, long line) {
    ByteReader in = new ByteReader(bytes);
    return bytes.length == 0
        ? BEFORE_RECORD
        : new ParserState(
            Part.values()[(int) in.readLong()],
            in.readBoolean(),
            in.readBoolean(),
            line,
            in.readLong(),
            in.readLong(),
            in.readLong(),
            Codecs.STRING.decode(in));
  }
}
