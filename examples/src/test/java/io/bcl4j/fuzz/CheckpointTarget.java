package io.bcl4j.fuzz;

import io.bcl4j.containers.BloomFilter;
import io.bcl4j.containers.CircularQueue;
import io.bcl4j.containers.DArray;
import io.bcl4j.containers.DHashMap;
import io.bcl4j.containers.DMultimap;
import io.bcl4j.core.Team;
import io.bcl4j.graph.DGraph;
import io.bcl4j.graph.GraphBuilder;
import io.bcl4j.numeric.DDenseMatrix;
import io.bcl4j.numeric.DGrid;
import io.bcl4j.numeric.DSparseMatrix;
import io.bcl4j.numeric.GridShape;
import io.bcl4j.numeric.MatrixBuilder;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * A kind of checkpoint, as a faulty writer would leave it: the checksums are right. An input is a
 * description, the number of items in 4 bytes, and their block. docs/failures.md has the layout.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer wraps an array.
final class CheckpointTarget implements Target {
  private static final int PAGE = 4096;

  interface Loader {
    AutoCloseable load(Path file);
  }

  private final Path file;
  private final Loader loader;
  private final ByteBuffer valid;

  private CheckpointTarget(Path file, Consumer<Path> save, Loader loader) throws IOException {
    save.accept(file);
    this.file = file;
    this.loader = loader;
    this.valid = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
  }

  static Map<String, Target> all(Team team, Path folder) throws IOException {
    Path file = folder.resolve("checkpoint");
    DHashMap<String, Long> map = DHashMap.create(team, Codecs.STRING, Codecs.LONG, 1);
    DMultimap<Long, String> lists = DMultimap.create(team, Codecs.LONG, Codecs.STRING, 1);
    BloomFilter<Long> filter = BloomFilter.create(team, Codecs.LONG, 10, 0.1);
    CircularQueue<String> queue = CircularQueue.create(team, 0, Codecs.STRING, 9);
    GraphBuilder edges = GraphBuilder.of(team, DGraph.Trait.WEIGHTED);
    MatrixBuilder entries = MatrixBuilder.of(team, 1, 4);
    for (long i = 0; i < 3; i++) {
      map.put("key " + i, i);
      lists.put(i / 2, "value");
      queue.add("element");
      edges.addEdge(i, i + 1, 0.5);
      entries.add(0, i, 1);
    }
    DSparseMatrix sparse = entries.buildSparse();
    DArray<String> array = DArray.collect(team, Codecs.STRING, Stream.of("a", "bc"));
    return Map.of(
        "saved maps",
            new CheckpointTarget(
                file, map::save, saved -> DHashMap.load(team, Codecs.STRING, Codecs.LONG, saved)),
        "saved multimaps",
            new CheckpointTarget(
                file,
                lists::save,
                saved -> DMultimap.load(team, Codecs.LONG, Codecs.STRING, saved)),
        "saved filters",
            new CheckpointTarget(
                file, filter::save, saved -> BloomFilter.load(team, Codecs.LONG, saved)),
        "saved queues",
            new CheckpointTarget(
                file, queue::save, saved -> CircularQueue.load(team, 0, Codecs.STRING, saved)),
        "saved arrays",
            new CheckpointTarget(
                file, array::save, saved -> DArray.load(team, Codecs.STRING, saved)),
        "saved graphs",
            new CheckpointTarget(file, edges.build()::save, saved -> DGraph.load(team, saved)),
        "saved sparse matrices",
            new CheckpointTarget(file, sparse::save, saved -> DSparseMatrix.load(team, saved)),
        "saved dense matrices",
            new CheckpointTarget(
                file, DDenseMatrix.copyOf(sparse)::save, saved -> DDenseMatrix.load(team, saved)),
        "saved grids",
            new CheckpointTarget(
                file,
                DGrid.create(team, GridShape.of(2, 2).ghosts(1).periodic())::save,
                saved -> DGrid.load(team, saved)));
  }

  @Override
  public List<byte[]> seeds() {
    int described = valid.getInt(16);
    int bytes = valid.getInt(2 * PAGE + 12);
    return List.of(
        ByteBuffer.allocate(described + 4 + bytes)
            .put(valid.array(), 40, described)
            .put(valid.array(), 2 * PAGE + 8, 4)
            .put(valid.array(), PAGE, bytes)
            .array());
  }

  @Override
  public void parse(byte[] input) throws Exception {
    int described = valid.getInt(16);
    byte[] whole = Arrays.copyOf(input, Math.max(input.length, described + 5));
    int bytes = whole.length - described - 4;
    ByteBuffer out = ByteBuffer.wrap(valid.array().clone()).order(ByteOrder.LITTLE_ENDIAN);
    out.put(40, whole, 0, described)
        .put(2 * PAGE + 8, whole, described, 4)
        .put(PAGE, whole, described + 4, bytes);
    out.putInt(2 * PAGE + 12, bytes).putInt(2 * PAGE + 16, crc(out, PAGE, 2 * PAGE));
    out.putInt(20, crc(out, 40, PAGE))
        .putInt(36, crc(out, 2 * PAGE, out.capacity()))
        .putInt(12, crc(out, 16, 40));
    loader.load(Files.write(file, out.array())).close();
  }

  private static int crc(ByteBuffer bytes, int from, int to) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.array(), from, to - from);
    return (int) crc.getValue();
  }
}
