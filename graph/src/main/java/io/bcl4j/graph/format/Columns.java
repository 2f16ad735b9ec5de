package io.bcl4j.graph.format;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where a table has an edge, counted from 0.
 *
 * @param weight {@link #NONE} if it has no weights, or {@link #UNKNOWN}
 * @param count how many cells a row has
 */
record Columns(int source, int target, int weight, int count) {
  static final int NONE = -1;
  static final int UNKNOWN = -2;

  private static final Pattern SOURCE =
      word("source|src|from|start|origin|u|(node|vertex|id|v)_?(1|a)");
  private static final Pattern TARGET =
      word("target|tgt|dst|dest|destination|to|end|v|(node|vertex|id|v)_?(2|b)");
  private static final List<List<Pattern>> PAIRS =
      List.of(
          List.of(word("source"), word("target")),
          List.of(word("from"), word("to")),
          List.of(SOURCE, TARGET));
  private static final Pattern WEIGHT = word("(edge_?)?weights?|w|value|cost|length|distance");

  /** What pandas writes above an index and columns that have no names. */
  private static final List<String> PANDAS = List.of("", "0", "1", "2");

  private static Pattern word(String names) {
    return Pattern.compile("(?i):?(" + names + ")([-_. ]?(node|vertex))?([-_. ]?id)?");
  }

  /** Returns the columns that a row names, or null if it is not known to be a header. */
  static @Nullable Columns namedBy(List<String> row, Settings settings) {
    List<String> wanted = settings.columns();
    if (!wanted.isEmpty() && !areNumbers(wanted)) {
      int[] places = wanted.stream().mapToInt(name -> only(row, name::equalsIgnoreCase)).toArray();
      return Arrays.stream(places).anyMatch(place -> place < 0) ? null : of(places, row.size());
    } else if (row.equals(PANDAS) || row.equals(PANDAS.subList(0, 3))) {
      return withRest(1, 2, row);
    }
    // An airport's "origin" may stand beside a "start" time, so the usual names come first.
    for (List<Pattern> pair : PAIRS) {
      int source = only(row, pair.getFirst().asMatchPredicate());
      int target = only(row, pair.getLast().asMatchPredicate());
      if (source >= 0 && target >= 0) {
        return withRest(source, target, row);
      }
    }
    return null;
  }

  /** Returns the columns under a header of unknown names, or null if there is more than one way. */
  static @Nullable Columns guessedFrom(List<String> row) {
    int first = isIndex(row.getFirst()) ? 1 : 0;
    int rest = row.size() - first - 2;
    return rest == 0 || (rest == 1 && WEIGHT.matcher(row.getLast()).matches())
        ? withRest(first, first + 1, row)
        : null;
  }

  /** Returns the columns that the user has given by number, or null. */
  static @Nullable Columns numbered(Settings settings, int count) {
    return settings.columns().isEmpty() || !areNumbers(settings.columns())
        ? null
        : of(
            settings.columns().stream().mapToInt(number -> Integer.parseInt(number) - 1).toArray(),
            count);
  }

  static Columns plain(int count) {
    return new Columns(0, 1, count > 2 ? 2 : NONE, count);
  }

  private static Columns of(int[] places, int count) {
    return new Columns(
        places[0], places[1], places.length > 2 ? places[2] : count > 2 ? UNKNOWN : NONE, count);
  }

  private static Columns withRest(int source, int target, List<String> row) {
    int[] rest =
        IntStream.range(0, row.size())
            .filter(
                i ->
                    i != source
                        && i != target
                        && !isIndex(row.get(i))
                        && !row.get(i).equalsIgnoreCase("id"))
            .toArray();
    int named =
        only(row, "weight"::equalsIgnoreCase) >= 0
            ? only(row, "weight"::equalsIgnoreCase)
            : only(row, WEIGHT.asMatchPredicate());
    boolean unnamed = rest.length == 1 && row.get(rest[0]).matches("2|V3");
    return new Columns(
        source,
        target,
        named >= 0 ? named : unnamed ? rest[0] : rest.length == 0 ? NONE : UNKNOWN,
        row.size());
  }

  private static boolean isIndex(String name) {
    return name.isEmpty() || name.startsWith("Unnamed: ");
  }

  private static boolean areNumbers(List<String> columns) {
    return columns.stream().allMatch(column -> column.matches("[1-9][0-9]{0,5}"));
  }

  private static int only(List<String> row, Predicate<String> test) {
    int[] found = IntStream.range(0, row.size()).filter(i -> test.test(row.get(i))).toArray();
    return found.length == 1 ? found[0] : NONE;
  }

  boolean areOnlySourceAndTarget() {
    return source == 0 && target == 1 && count == 2;
  }

  /** Returns the same columns behind one more, as R puts row names before its header's. */
  Columns shifted() {
    return new Columns(source + 1, target + 1, weight < 0 ? weight : weight + 1, count + 1);
  }
}
