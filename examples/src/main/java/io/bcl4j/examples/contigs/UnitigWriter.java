package io.bcl4j.examples.contigs;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.bcl4j.containers.Exchange;
import io.bcl4j.core.Team;
import io.bcl4j.examples.kmer.Kmer;
import io.bcl4j.io.Output;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes unitigs as FASTA or as GFA 1, under numbers that no other rank uses. */
final class UnitigWriter {
  /** A unitig, read on the strand as written or on the other, starts at a side of a junction. */
  record Start(Kmer junction, boolean otherSide, long unitig, boolean reversed) {}

  private final Team team;
  private final Output output;
  private final Bases junctions;
  private final @Nullable Exchange<Start> exchange;

  /** The starts at the junctions that this rank links. */
  private final Map<Kmer, List<Start>> starts = new HashMap<>();

  private long number;

  /** Collective. */
  UnitigWriter(Team team, Output output, int k, boolean gfa) {
    this.team = team;
    this.output = output;
    this.junctions = new Bases(k - 1);
    this.number = team.rank();
    this.exchange =
        gfa
            ? Exchange.open(
                team,
                Codecs.of(Start.class),
                (start, _) ->
                    starts.computeIfAbsent(start.junction(), _ -> new ArrayList<>(2)).add(start))
            : null;
    if (gfa && team.rank() == 0) {
      print("H\tVN:Z:1.0\n");
    }
    output.flush();
  }

  void write(String sequence, long counts) {
    int length = sequence.length();
    if (exchange == null) {
      print(">" + number + " LN:i:" + length + "\n" + sequence + "\n");
    } else {
      double mean = Math.round(10.0 * counts / (length - junctions.length())) / 10.0;
      print(
          "S\t" + number + "\t" + sequence + "\tLN:i:" + length + "\tKC:i:" + counts + "\tkm:f:"
              + mean + "\n");
      send(exchange, junctions.at(sequence, 0), false);
      send(
          exchange,
          junctions.reverseComplement(junctions.at(sequence, length - junctions.length())),
          true);
    }
    number += team.size();
  }

  private void send(Exchange<Start> to, Kmer junction, boolean reversed) {
    Kmer name = junctions.canonical(junction);
    to.send(
        Math.floorMod(Bases.hash(name), team.size()),
        new Start(name, !name.equals(junction), number, reversed));
  }

  /** Collective. Writes the links, each on one of its two strands. */
  void finish() {
    output.flush();
    if (exchange != null) {
      exchange.close();
      starts.forEach(this::link);
    }
  }

  /** What starts at one side of a junction ends at the other, when it is read backwards. */
  private void link(Kmer junction, List<Start> all) {
    boolean hairpin = junction.equals(junctions.reverseComplement(junction));
    for (int i = 0; i < all.size(); i++) {
      for (Start to : all.subList(i, all.size())) {
        Start from = all.get(i);
        if (hairpin || from.otherSide() != to.otherSide()) {
          print(
              "L\t"
                  + from.unitig()
                  + (from.reversed() ? "\t+\t" : "\t-\t")
                  + to.unitig()
                  + (to.reversed() ? "\t-\t" : "\t+\t")
                  + junctions.length()
                  + "M\n");
        }
      }
    }
  }

  private void print(String text) {
    output.write(text.getBytes(US_ASCII), 0, text.length());
  }
}
