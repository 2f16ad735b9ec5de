package io.bcl4j.examples.contigs;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Unitigs by their definition: on strings, with one thread and a set of used k-mers. */
final class Reference {
  private final int k;
  private final Map<String, Integer> counts = new TreeMap<>();
  private final Set<String> used = new HashSet<>();

  Reference(List<String> reads, int k, int minCount) {
    this.k = k;
    for (String read : reads) {
      for (int end = k; end <= read.length(); end++) {
        counts.merge(canonical(read.substring(end - k, end)), 1, Integer::sum);
      }
    }
    counts.keySet().removeIf(kmer -> kmer.contains("N") || counts.get(kmer) < minCount);
  }

  long sumOfCounts(String unitig) {
    return IntStream.rangeClosed(k, unitig.length())
        .map(end -> counts.get(canonical(unitig.substring(end - k, end))))
        .sum();
  }

  List<String> unitigs() {
    List<String> all = new ArrayList<>();
    for (String kmer : counts.keySet()) {
      if (used.add(kmer)) {
        all.add(normal(extend(reverseComplement(extend(kmer)))));
      }
    }
    return all.stream().sorted().toList();
  }

  /** Returns the same text for both strands of a unitig, and for all rotations of a cycle. */
  String normal(String unitig) {
    int kmers = unitig.length() - k + 1;
    String first = unitig.substring(0, k);
    if (!first.equals(onlyNext(unitig.substring(kmers - 1)))) {
      return canonical(unitig);
    }
    String least = unitig;
    for (String strand : List.of(unitig, reverseComplement(unitig))) {
      String ring = strand.substring(0, kmers).repeat(k + 1);
      for (int from = 0; from < kmers; from++) {
        String turned = ring.substring(from, from + unitig.length());
        least = turned.compareTo(least) < 0 ? turned : least;
      }
    }
    return least;
  }

  private String extend(String start) {
    StringBuilder text = new StringBuilder(start);
    String next = onlyNext(start.substring(start.length() - k));
    for (; next != null && used.add(canonical(next)); next = onlyNext(next)) {
      text.append(next.charAt(k - 1));
    }
    return text.toString();
  }

  private String onlyNext(String kmer) {
    List<String> next = successors(kmer);
    return next.size() == 1 && successors(reverseComplement(next.getFirst())).size() == 1
        ? next.getFirst()
        : null;
  }

  private List<String> successors(String kmer) {
    return Stream.of("A", "C", "G", "T")
        .map(base -> kmer.substring(1) + base)
        .filter(next -> counts.containsKey(canonical(next)))
        .toList();
  }

  static String canonical(String bases) {
    String other = reverseComplement(bases);
    return bases.compareTo(other) <= 0 ? bases : other;
  }

  static String reverseComplement(String bases) {
    StringBuilder complement = new StringBuilder();
    bases.chars().forEach(base -> complement.append("TGCAN".charAt("ACGTN".indexOf(base))));
    return complement.reverse().toString();
  }
}
