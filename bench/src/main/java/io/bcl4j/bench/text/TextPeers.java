package io.bcl4j.bench.text;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Stream;

/** The jobs of {@link TextJobs} on one thread with the JDK's collections, and on DuckDB. */
public final class TextPeers {
  static final String OUTPUT = "theirs";

  /** Reads each line as one field. An empty line is null. */
  private static final String LINES =
      "read_csv(?, columns = {'line': 'VARCHAR'}, delim = chr(1), quote = '', escape = '',"
          + " header = false, auto_detect = false)";

  private static final String COUNT_WORDS =
      "SELECT count(*), sum(n) FROM (SELECT count(*) AS n FROM (SELECT"
          + " unnest(string_split(line, ' ')) AS word FROM %s) WHERE word <> '' GROUP BY word)"
              .formatted(LINES);

  private static final String SORT_LINES =
      "COPY (SELECT line FROM %s ORDER BY line NULLS FIRST) TO '%s' (HEADER false, QUOTE '', ESCAPE '', DELIMITER '\1')"
          .formatted(LINES, OUTPUT);

  private TextPeers() {}

  /** Takes the program's name, and the text. */
  public static void main(String[] args) throws IOException, SQLException {
    if (args[0].startsWith("duckdb")) {
      query(args[0].equals("duckdb-count") ? COUNT_WORDS : SORT_LINES, args[1]);
      return;
    }
    try (Stream<String> lines = Files.lines(Path.of(args[1]))) {
      switch (args[0]) {
        case "count" -> count(lines);
        case "distinct" -> removeDuplicates(lines);
        case "index" -> index(lines);
        default -> throw new IllegalArgumentException("there is no program " + args[0]);
      }
    }
  }

  private static void count(Stream<String> lines) {
    Map<String, Long> counts = HashMap.newHashMap(TextJobs.EXPECTED_KEYS);
    lines.forEach(line -> TextJobs.split(line, word -> counts.merge(word, 1L, Long::sum)));
    System.out.println(counts.size() + " " + counts.values().stream().mapToLong(n -> n).sum());
  }

  private static void removeDuplicates(Stream<String> lines) throws IOException {
    Set<String> seen = HashSet.newHashSet(TextJobs.EXPECTED_KEYS);
    write(lines.filter(seen::add));
  }

  private static void index(Stream<String> lines) throws IOException {
    Map<String, List<Long>> index = HashMap.newHashMap(TextJobs.EXPECTED_KEYS);
    long count = 0;
    for (Iterator<String> rest = lines.iterator(); rest.hasNext(); ) {
      long number = ++count;
      TextJobs.distinctWords(rest.next())
          .forEach(word -> index.computeIfAbsent(word, _ -> new ArrayList<>()).add(number));
    }
    write(index.entrySet().stream().map(TextJobs::indexLine));
  }

  private static void write(Stream<String> lines) throws IOException {
    try (Writer out = Files.newBufferedWriter(Path.of(OUTPUT))) {
      for (Iterator<String> rest = lines.iterator(); rest.hasNext(); ) {
        out.append(rest.next()).append('\n');
      }
    }
  }

  private static void query(String sql, String text) throws SQLException {
    Properties settings = new Properties();
    settings.setProperty("threads", "2");
    settings.setProperty("autoinstall_known_extensions", "false"); // It must stay off the network.
    try (Connection database = DriverManager.getConnection("jdbc:duckdb:", settings);
        PreparedStatement statement = database.prepareStatement(sql)) {
      statement.setString(1, text);
      if (statement.execute()) {
        try (ResultSet row = statement.getResultSet()) {
          System.out.println(row.next() ? row.getLong(1) + " " + row.getLong(2) : "no result");
        }
      }
    }
  }
}
