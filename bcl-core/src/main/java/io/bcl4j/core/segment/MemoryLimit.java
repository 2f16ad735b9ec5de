package io.bcl4j.core.segment;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * The memory limits of a process's cgroup and of all above it. Docker sets one on the group itself,
 * and Slurm on an ancestor. Without any, all sizes are {@link Long#MAX_VALUE}.
 */
public final class MemoryLimit {
  /** Left to the JVMs, whose heaps and code go on growing. */
  private static final long RESERVE = 64 << 20;

  /** Version 1 writes "no limit" as a number above this. */
  private static final long UNLIMITED = 1L << 60;

  /** What the kernel cannot reclaim without swap, by its names in versions 2 and 1. */
  private static final Set<String> HELD = Set.of("anon", "shmem");

  private static final Set<String> HELD_V1 = Set.of("total_rss", "total_shmem");

  private static final MemoryLimit OWN =
      read(Path.of("/proc/self/cgroup"), Path.of("/sys/fs/cgroup"));

  private record Group(Path folder, long limit, Set<String> held) {}

  private final List<Group> groups = new ArrayList<>();

  private MemoryLimit() {}

  /** Returns this process's limits. */
  public static MemoryLimit ofThisProcess() {
    return OWN;
  }

  /** Takes the list of a process's groups, and the folder at which all groups are mounted. */
  static MemoryLimit read(Path membership, Path mount) {
    MemoryLimit all = new MemoryLimit();
    for (String line : lines(membership)) {
      String[] fields = line.split(":", 3);
      if (fields.length == 3 && fields[1].isEmpty()) {
        all.addUpwards(mount, fields[2], "memory.max", HELD);
      } else if (fields.length == 3 && List.of(fields[1].split(",", -1)).contains("memory")) {
        all.addUpwards(mount.resolve("memory"), fields[2], "memory.limit_in_bytes", HELD_V1);
      }
    }
    return all;
  }

  /**
   * A container may have its own group mounted as the root. Then the deeper folders are missing.
   */
  private void addUpwards(Path root, String group, String file, Set<String> held) {
    for (Path folder = Path.of(root.toString(), group).normalize();
        folder != null && folder.startsWith(root);
        folder = folder.getParent()) {
      for (String line : lines(folder.resolve(file))) {
        if (number(line) < UNLIMITED) {
          groups.add(new Group(folder, number(line), held));
        }
      }
    }
  }

  /** Returns the lowest limit. */
  public long bytes() {
    return groups.stream().mapToLong(Group::limit).min().orElse(Long.MAX_VALUE);
  }

  /** Returns how much more may be taken now. */
  long room() {
    long room = Long.MAX_VALUE;
    for (Group group : groups) {
      long left = group.limit() - RESERVE;
      for (String line : lines(group.folder().resolve("memory.stat"))) {
        String[] fields = line.split(" ", 2);
        left -= group.held().contains(fields[0]) ? number(fields[1]) : 0;
      }
      room = Math.clamp(left, 0, room);
    }
    return room;
  }

  private static long number(String text) {
    try {
      return Long.parseLong(text.strip());
    } catch (NumberFormatException max) {
      return UNLIMITED;
    }
  }

  /** Not through a channel, which an interrupt would close. */
  private static List<String> lines(Path file) {
    try (InputStream in = new FileInputStream(file.toFile())) {
      return List.of(new String(in.readAllBytes(), UTF_8).strip().split("\n", -1));
    } catch (IOException absent) {
      return List.of();
    }
  }
}
