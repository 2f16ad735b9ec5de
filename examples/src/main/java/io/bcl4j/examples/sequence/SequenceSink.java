package io.bcl4j.examples.sequence;

/** Receives sequences in parts, so that none of them has to fit in memory. */
public interface SequenceSink {
  /** Drops everything, for a reader that only checks a file. */
  SequenceSink DISCARD =
      new SequenceSink() {
        @Override
        public void append(byte[] letters, int from, int to) {}

        @Override
        public void endSequence() {}
      };

  /** Takes the next letters of the current sequence. The array is only lent for this call. */
  void append(byte[] letters, int from, int to);

  /** Says that the next letters, if any, do not continue the last ones. */
  void endSequence();
}
