package io.bcl4j.numeric.grid;

import io.bcl4j.numeric.Box;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Where one member's ghost cells come from, and the layout of its allocation.
 *
 * <pre>
 * | cells, with the ghosts | a counter for each neighbour | inbox of even exchanges | inbox of odd ones |
 * </pre>
 *
 * An inbox has each neighbour's patches, packed. Writing the counter publishes them. After the
 * inboxes, {@link GhostExchange} has an outbox for each neighbour whose memory is not mapped.
 */
final class Halo {
  /** Ghost cells, and the own cells of a member that they mirror. */
  record Patch(int source, Box own, Box ghost) {}

  /** All patches from one neighbour, and where they lie in an inbox. */
  record Message(List<Patch> patches, long counter, long offset, long bytes) {}

  private static final int MOST_PATCHES = 1 << 16;

  final SortedMap<Integer, Message> messages = new TreeMap<>();

  private final long firstInbox;
  private final long inboxBytes;

  Halo(Decomposition grid, int member) {
    Map<Integer, List<Patch>> bySource =
        patches(grid, grid.block(member)).stream()
            .collect(Collectors.groupingBy(Patch::source, TreeMap::new, Collectors.toList()));
    long counter = grid.stored(member).cellCount() * Double.BYTES;
    long offset = 0;
    for (Map.Entry<Integer, List<Patch>> from : bySource.entrySet()) {
      long bytes =
          from.getValue().stream().mapToLong(patch -> patch.own().cellCount()).sum() * Double.BYTES;
      messages.put(from.getKey(), new Message(from.getValue(), counter, offset, bytes));
      counter += Long.BYTES;
      offset += bytes;
    }
    this.firstInbox = counter;
    this.inboxBytes = offset;
  }

  /**
   * Extends the patches one dimension at a time, by the own range or a run of ghosts from one
   * block.
   */
  private static List<Patch> patches(Decomposition grid, Box block) {
    List<Patch> patches = block.isEmpty() ? List.of() : List.of(new Patch(0, block, block));
    for (int d = 0; d < block.dimensions(); d++) {
      int size = grid.box().size(d);
      int first =
          grid.isPeriodic(d)
              ? block.from(d) - grid.ghosts()
              : Math.max(block.from(d) - grid.ghosts(), 0);
      int end =
          grid.isPeriodic(d)
              ? block.to(d) + grid.ghosts()
              : Math.min(block.to(d) + grid.ghosts(), size);
      List<Patch> longer = new ArrayList<>();
      for (Patch patch : patches) {
        for (int at = first, length; at < end; at += length) {
          int index = Math.floorMod(at, size);
          int position = grid.positionOf(d, index);
          length = Math.min(end - at, grid.start(d, position + 1) - index);
          if (longer.size() == MOST_PATCHES) {
            throw new IllegalArgumentException(
                "ghost cells " + grid.ghosts() + " wide would come from too many blocks");
          } else if (grid.corners() || at == block.from(d) || patch.ghost().equals(block)) {
            longer.add(
                new Patch(
                    patch.source() * grid.ranks().get(d) + position,
                    patch.own().with(d, index, index + length),
                    patch.ghost().with(d, at, at + length)));
          }
        }
      }
      patches = longer;
    }
    return patches.stream().filter(patch -> !patch.ghost().equals(block)).toList();
  }

  /** Returns where a message lies in the allocation, for the exchange with some number. */
  long offset(Message message, long exchange) {
    return firstInbox + exchange % 2 * inboxBytes + message.offset();
  }

  long endOfInboxes() {
    return firstInbox + 2 * inboxBytes;
  }
}
