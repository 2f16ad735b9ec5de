package io.bcl4j.numeric.tiles;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.io.Cells;
import io.bcl4j.io.HeadedLines;
import io.bcl4j.io.InputFiles;
import io.bcl4j.io.MatrixMarket;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads a Matrix Market file on all ranks: an array as a dense matrix, and else as a sparse one.
 */
public final class MarketReader
    implements HeadedLines.Grammar<Optional<MatrixMarket>>,
        HeadedLines.Action<Optional<MatrixMarket>> {
  private final Team team;
  private final Cells cells = new Cells();
  private @Nullable Entries entries;
  private long found;

  /** The head at the file's end, on the rank that has met that. */
  private Optional<MatrixMarket> last = Optional.empty();

  private MarketReader(Team team) {
    this.team = team;
  }

  /** Collective. Throws on all ranks or on none. */
  public static Tiles read(Team team, String name) throws IOException {
    MarketReader reader = new MarketReader(team);
    try {
      return reader.read(name);
    } finally {
      if (reader.entries != null) {
        reader.entries.close();
      }
    }
  }

  private Tiles read(String name) throws IOException {
    Codec<Optional<MatrixMarket>> heads = Codecs.optionalOf(MatrixMarket.CODEC);
    HeadedLines<Optional<MatrixMarket>> format = new HeadedLines<>(heads, this);
    InputFiles file = InputFiles.open(team, List.of(name), format, "");
    Agreement.together(team, "reading " + name, () -> file.read("", format.parser(this)));
    file.verify();
    MatrixMarket head =
        team.allReduce(heads, last, (one, other) -> one.isPresent() ? one : other)
            .orElseThrow(() -> new IOException(name + ": it is empty"));
    long total = team.allReduce(found, Long::sum);
    if (total != head.stored()) {
      throw new IOException(
          "%s: its size line calls for %d entries, and it has %d"
              .formatted(name, head.stored(), total));
    }
    Entries all = entriesFor(head);
    return head.isArray() ? all.assembleDense(all.layout()) : all.assemble();
  }

  private Entries entriesFor(MatrixMarket head) throws IOException {
    if (entries == null) {
      try {
        entries =
            new Entries(
                team,
                head.isArray()
                    ? Layout.dense(team, head.rows(), head.columns())
                    : Layout.sparse(team, head.rows(), head.columns()));
      } catch (IllegalArgumentException tooLarge) {
        throw new IOException(tooLarge.getMessage(), tooLarge);
      }
    }
    return entries;
  }

  @Override
  public Optional<MatrixMarket> start(int input) {
    return Optional.empty();
  }

  @Override
  public Optional<MatrixMarket> next(
      Optional<MatrixMarket> head, long line, byte[] text, int from, int to) throws IOException {
    if (head.isPresent()) {
      return Optional.of(head.get().next(line, text, from, to));
    }
    String first = new String(text, from, to - from, UTF_8);
    Optional<MatrixMarket> banner = MatrixMarket.ofBanner(line, first);
    if (banner.isEmpty() && !first.isBlank()) {
      throw new IOException("line " + line + ": a matrix's file starts with %%MatrixMarket");
    } else if (banner.isPresent() && banner.get().isComplex()) {
      throw new IOException("line " + line + ": the matrix is complex, and must be real");
    }
    return banner;
  }

  @Override
  public boolean isFinal(Optional<MatrixMarket> head) {
    return head.isPresent() && head.get().rows() >= 0 && !head.get().isArray();
  }

  @Override
  public void accept(
      Optional<MatrixMarket> head, int input, long line, byte[] text, int from, int to)
      throws IOException {
    if (head.isPresent()
        && head.get().rows() >= 0
        && head.get().read(line, text, from, to, cells, entriesFor(head.get())::add)) {
      found++;
    }
  }

  @Override
  public void end(Optional<MatrixMarket> head) throws IOException {
    if (head.isPresent() && head.get().rows() < 0) {
      throw new IOException("it has no line with the matrix's size");
    }
    last = head;
  }
}
