package io.bcl4j.containers;

import io.bcl4j.core.Team;
import io.bcl4j.serialization.Codecs;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * One thread's calls, and a linearizability checker for those of many: the search of Wing and Gong,
 * which remembers the states that it has tried. All ranks are on one host, and share its clock.
 */
final class History {
  static final long NONE = Long.MIN_VALUE;

  record Call(long start, long end, int kind, long key, long argument, long result) {}

  /** Returns the state after a call, or null if the call could not have had its result. */
  interface Model<S> {
    S step(S state, Call call);
  }

  private record Node<S>(List<Integer> done, S state) {}

  private final List<Call> calls = new ArrayList<>();

  void record(int kind, long key, long argument, LongSupplier call) {
    long start = System.nanoTime();
    long result = call.getAsLong();
    calls.add(new Call(start, System.nanoTime(), kind, key, argument, result));
  }

  /** Collective. Returns all ranks' threads' calls on rank 0. */
  static List<List<Call>> gather(Team team, List<History> own) {
    List<List<Call>> mine = own.stream().map(history -> history.calls).toList();
    return team.gather(0, Codecs.listOf(Codecs.listOf(Codecs.of(Call.class))), mine).stream()
        .flatMap(List::stream)
        .toList();
  }

  static <S> boolean isLinearizable(List<List<Call>> threads, S initial, Model<S> model) {
    Deque<Node<S>> open = new ArrayDeque<>();
    Set<Node<S>> tried = new HashSet<>();
    open.push(new Node<>(Collections.nCopies(threads.size(), 0), initial));
    while (!open.isEmpty()) {
      Node<S> node = open.pop();
      long firstEnd = Long.MAX_VALUE;
      for (int t = 0; t < threads.size(); t++) {
        if (node.done().get(t) < threads.get(t).size()) {
          firstEnd = Math.min(firstEnd, threads.get(t).get(node.done().get(t)).end());
        }
      }
      if (firstEnd == Long.MAX_VALUE) {
        return true;
      }
      for (int t = 0; t < threads.size(); t++) {
        int next = node.done().get(t);
        boolean mayBeFirst =
            next < threads.get(t).size() && threads.get(t).get(next).start() <= firstEnd;
        S state = mayBeFirst ? model.step(node.state(), threads.get(t).get(next)) : null;
        if (state != null) {
          List<Integer> done = new ArrayList<>(node.done());
          done.set(t, next + 1);
          if (tried.add(new Node<>(done, state))) {
            open.push(new Node<>(done, state));
          }
        }
      }
    }
    return false;
  }
}
