package io.bcl4j.graph.kernel;

import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Rows;
import io.bcl4j.graph.store.Store;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;
import java.util.List;

/**
 * In each round, a vertex adds up what the vertices that lead to it give to each of their edges.
 */
public final class PageRank {
  private final Store graph;
  private final Team team;
  private final double damping;
  private final Rows in;
  private final int[] degrees;
  private final double[] scores;
  private final double[] sums;

  /** 1 if this rank's first row is the rest of another rank's, and else 0. */
  private final int foreignRows;

  /** Takes the scores of this rank's own vertices, which it changes. */
  public PageRank(Store graph, double damping, double[] scores) {
    this.graph = graph;
    this.team = graph.team();
    this.damping = damping;
    this.in = graph.in().rows();
    this.degrees = graph.out().ownDegrees();
    this.scores = scores;
    this.sums = new double[in.to() - in.from()];
    this.foreignRows = graph.first() - in.from();
  }

  /** Collective. Returns the last round's change. */
  public double refine(double tolerance, int rounds) {
    if (team.allReduceDouble(Arrays.stream(scores).sum(), Double::sum) == 0) {
      Arrays.fill(scores, 1.0 / graph.vertices());
    }
    try (NeighbourValues gifts = new NeighbourValues(graph, in)) {
      double change = tolerance;
      for (int round = 0; round < rounds && change >= tolerance; round++) {
        double stranded = give(gifts);
        gifts.share();
        addUp(gifts);
        change = team.allReduceDouble(update(joinRows(stranded)), Double::sum);
      }
      return change;
    }
  }

  /** Returns the scores of the vertices that have no way out. */
  private double give(NeighbourValues gifts) {
    double stranded = 0;
    int first = graph.first();
    for (int i = 0; i < scores.length; i++) {
      stranded += degrees[i] == 0 ? scores[i] : 0;
      gifts.set(first + i, scores[i] / degrees[i]);
    }
    return stranded;
  }

  private void addUp(NeighbourValues gifts) {
    for (int vertex = in.from(); vertex < in.to(); vertex++) {
      double sum = 0;
      for (long edge = in.start(vertex), end = in.end(vertex); edge < end; edge++) {
        sum += gifts.ofTarget(edge);
      }
      sums[vertex - in.from()] = sum;
    }
  }

  /**
   * Collective. Adds other ranks' parts of this one's last row, and returns all stranded scores.
   */
  private double joinRows(double stranded) {
    List<double[]> all =
        team.allGather(Codecs.DOUBLES, new double[] {stranded, foreignRows == 1 ? sums[0] : 0});
    for (int rank = team.rank() + 1;
        scores.length > 0 && graph.partition().firstRow(rank) < graph.end();
        rank++) {
      sums[sums.length - 1] += all.get(rank)[1];
    }
    return all.stream().mapToDouble(pair -> pair[0]).sum();
  }

  private double update(double stranded) {
    double base = (1 - damping + damping * stranded) / graph.vertices();
    double change = 0;
    for (int i = 0; i < scores.length; i++) {
      double next = base + damping * sums[i + foreignRows];
      change += Math.abs(next - scores[i]);
      scores[i] = next;
    }
    return change;
  }
}
