package io.bcl4j.graph.kernel;

import io.bcl4j.core.Team;
import io.bcl4j.graph.store.Rows;
import io.bcl4j.graph.store.Store;
import io.bcl4j.serialization.Codecs;
import java.util.Arrays;
import java.util.List;

/** In each round, a vertex sums score divided by out-degree over the vertices that lead to it. */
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
    try (NeighbourValues contributions = new NeighbourValues(graph, in)) {
      double change = tolerance;
      for (int round = 0; round < rounds && change >= tolerance; round++) {
        double dangling = setContributions(contributions);
        contributions.share();
        addUp(contributions);
        change = team.allReduceDouble(update(joinRows(dangling)), Double::sum);
      }
      return change;
    }
  }

  /** Returns the scores of the vertices that have no way out. */
  private double setContributions(NeighbourValues contributions) {
    double dangling = 0;
    int first = graph.first();
    for (int i = 0; i < scores.length; i++) {
      dangling += degrees[i] == 0 ? scores[i] : 0;
      contributions.set(first + i, scores[i] / degrees[i]);
    }
    return dangling;
  }

  private void addUp(NeighbourValues contributions) {
    for (int vertex = in.from(); vertex < in.to(); vertex++) {
      double sum = 0;
      for (long edge = in.start(vertex), end = in.end(vertex); edge < end; edge++) {
        sum += contributions.ofTarget(edge);
      }
      sums[vertex - in.from()] = sum;
    }
  }

  /**
   * Collective. Adds other ranks' parts of this one's last row, and returns all dangling scores.
   */
  private double joinRows(double dangling) {
    List<double[]> all =
        team.allGather(Codecs.DOUBLES, new double[] {dangling, foreignRows == 1 ? sums[0] : 0});
    for (int rank = team.rank() + 1;
        scores.length > 0 && graph.partition().firstRow(rank) < graph.end();
        rank++) {
      sums[sums.length - 1] += all.get(rank)[1];
    }
    return all.stream().mapToDouble(pair -> pair[0]).sum();
  }

  private double update(double dangling) {
    double base = (1 - damping + damping * dangling) / graph.vertices();
    double change = 0;
    for (int i = 0; i < scores.length; i++) {
      double next = base + damping * sums[i + foreignRows];
      change += Math.abs(next - scores[i]);
      scores[i] = next;
    }
    return change;
  }
}
