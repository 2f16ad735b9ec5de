package io.bcl4j.examples.contigs;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.Output;

/** Writes sequences on one line each, under numbers that no other rank uses. */
final class FastaWriter {
  private final Output output;
  private final int ranks;
  private long number;

  FastaWriter(Team team, Output output) {
    this.output = output;
    this.ranks = team.size();
    this.number = team.rank();
  }

  void write(String sequence) {
    String text = ">" + number + " LN:i:" + sequence.length() + "\n" + sequence + "\n";
    output.write(text.getBytes(US_ASCII), text.length());
    number += ranks;
  }
}
