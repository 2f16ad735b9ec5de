package io.bcl4j.bench.tasks;

import io.bcl4j.serialization.Hashes;
import java.util.Arrays;

/** Counts the nodes of the tree in {@code examples/tasks/TreeSearch.java} on one thread. */
public final class SerialSearch {
  private SerialSearch() {}

  /** Takes the number of the root's children. */
  public static void main(String[] args) {
    int size = Integer.parseInt(args[0]);
    long[] stack = new long[size + 64];
    Arrays.setAll(stack, i -> Hashes.hash(i + 1L));
    long nodes = 0;
    for (; size > 0; nodes++) {
      long node = stack[--size];
      stack = size + 4 > stack.length ? Arrays.copyOf(stack, 2 * stack.length) : stack;
      for (int i = 0; i < 4 && Long.remainderUnsigned(node, 1_000_000) < 249_900; i++) {
        stack[size++] = Hashes.hash(node * 31 + i + 1);
      }
    }
    System.out.println(nodes);
  }
}
