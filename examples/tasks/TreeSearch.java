import io.bcl4j.core.*;
import io.bcl4j.serialization.*;
import io.bcl4j.tasks.*;
import java.util.*;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts the nodes of a random tree whose subtrees differ widely in size. It starts on rank 0, and
 * idle ranks steal. The root has so many children as the argument says; any other node has 4 or
 * none.
 */
public class TreeSearch {
  static final int NODES_PER_TASK = 100_000;

  static long child(long node, int number) {
    return Hashes.hash(node * 31 + number + 1);
  }

  static boolean hasChildren(long node) {
    return Long.remainderUnsigned(node, 1_000_000) < 249_900;
  }

  /** Searches below some nodes for a while, and leaves the rest to two new tasks. */
  static void search(Tasks tasks, PerRank<LongAdder> count, long[] roots) {
    long[] stack = Arrays.copyOf(roots, roots.length + 64);
    int size = roots.length;
    int visited = 0;
    for (; size > 0 && visited < NODES_PER_TASK; visited++) {
      long node = stack[--size];
      stack = size + 4 > stack.length ? Arrays.copyOf(stack, 2 * stack.length) : stack;
      for (int i = 0; i < 4 && hasChildren(node); i++) {
        stack[size++] = child(node, i);
      }
    }
    count.get().add(visited);
    for (long[] half :
        List.of(Arrays.copyOf(stack, size / 2), Arrays.copyOfRange(stack, size / 2, size))) {
      if (half.length > 0) {
        tasks.spawn(() -> search(tasks, count, half));
      }
    }
  }

  public static void main(String[] arguments) {
    long[] children = new long[Integer.parseInt(arguments[0])];
    Arrays.setAll(children, i -> child(0, i));
    try (Bcl bcl = Bcl.init();
        Tasks tasks = Tasks.open(bcl)) {
      PerRank<LongAdder> count = tasks.perRank(new LongAdder());
      if (bcl.rank() == 0) {
        tasks.finish(() -> search(tasks, count, children));
      }
      bcl.barrier();
      long nodes = bcl.allReduce(count.get().sum(), Long::sum);
      if (bcl.rank() == 0) {
        System.out.println(nodes);
      }
    }
  }
}
