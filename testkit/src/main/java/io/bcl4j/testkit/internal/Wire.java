package io.bcl4j.testkit.internal;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The operations on their way from one rank to another, in groups that fences separate. A group
 * lands in random order, and mostly no sooner than it has to.
 */
final class Wire {
  private static final int MOST_PIECES = 4;
  private static final int YIELD_ONE_IN = 24;
  private static final int EARLY_ONE_IN = 8;
  private static final byte POISON = (byte) 0xA5;

  /** Moves one piece, which starts {@code at} bytes into its transfer. */
  interface Transfer {
    void move(long at, MemorySegment piece);
  }

  private static final class Step {
    final Transfer transfer;
    final long at;
    final boolean answers;
    MemorySegment piece;
    boolean ownsPiece;

    Step(Transfer transfer, long at, MemorySegment piece, boolean answers) {
      this.transfer = transfer;
      this.at = at;
      this.piece = piece;
      this.answers = answers;
    }
  }

  private final SplittableRandom random;
  private final Deque<List<Step>> groups = new ArrayDeque<>();
  private boolean fenced = true;
  private int unanswered;

  Wire(SplittableRandom random) {
    this.random = random;
  }

  synchronized void postRead(MemorySegment target, Transfer transfer) {
    target.fill(POISON);
    postPieces(target, transfer, true);
  }

  synchronized void postWrite(MemorySegment source, Transfer transfer) {
    postPieces(source, transfer, false);
  }

  synchronized void postAtomic(Runnable atomic) {
    post(new Step((_, _) -> atomic.run(), 0, MemorySegment.NULL, true));
  }

  synchronized void fence() {
    fenced = true;
  }

  /** Writes that nothing forces out stay behind, with a copy of their source as it is only now. */
  synchronized void await() {
    while (unanswered > 0) {
      landOne(true);
    }
    for (List<Step> group : groups) {
      for (Step step : group) {
        if (!step.ownsPiece) {
          step.piece = MemorySegment.ofArray(step.piece.toArray(ValueLayout.JAVA_BYTE));
          step.ownsPiece = true;
        }
      }
    }
  }

  synchronized void flush() {
    while (!groups.isEmpty()) {
      landOne(false);
    }
  }

  /** Lands the reads and atomics that nobody has waited for yet, as a card would. */
  synchronized void landLingering() {
    if (groups.stream()
        .flatMap(List::stream)
        .allMatch(step -> step.piece.isAccessibleBy(Thread.currentThread()))) {
      await();
    }
  }

  private void postPieces(MemorySegment whole, Transfer transfer, boolean answers) {
    long at = 0;
    for (int cuts = random.nextInt(MOST_PIECES); at < whole.byteSize(); cuts--) {
      long rest = whole.byteSize() - at;
      long length = cuts == 0 ? rest : 1 + random.nextLong(rest);
      post(new Step(transfer, at, whole.asSlice(at, length), answers));
      at += length;
    }
  }

  private void post(Step step) {
    if (fenced || groups.isEmpty()) {
      groups.addLast(new ArrayList<>());
      fenced = false;
    }
    groups.getLast().add(step);
    unanswered += step.answers ? 1 : 0;
    if (random.nextInt(EARLY_ONE_IN) == 0) {
      landOne(false);
    }
  }

  @SuppressWarnings("ThreadPriorityCheck") // Lets other ranks in between two pieces.
  private void landOne(boolean preferAnswers) {
    List<Step> group = groups.getFirst();
    int pick = random.nextInt(group.size());
    if (preferAnswers && !group.get(pick).answers) {
      pick = random.nextInt(group.size());
    }
    Collections.swap(group, pick, group.size() - 1);
    Step step = group.removeLast();
    if (group.isEmpty()) {
      groups.removeFirst();
    }
    unanswered -= step.answers ? 1 : 0;
    step.transfer.move(step.at, step.piece);
    if (random.nextInt(YIELD_ONE_IN) == 0) {
      Thread.yield();
    }
  }
}
