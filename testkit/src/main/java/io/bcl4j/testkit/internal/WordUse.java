package io.bcl4j.testkit.internal;

import io.bcl4j.core.AtomicOp;
import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.JobContext;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * How the words of one job have been used since the last barrier. A store through a local view
 * passes no backend, so it is found later: by a word that is not as the last atomic left it.
 */
final class WordUse {
  private static final Map<String, WordUse> JOBS = new ConcurrentHashMap<>();

  private static final class Words {
    final BitSet plain = new BitSet();
    final BitSet atomic = new BitSet();
    final Map<Integer, Long> values = new HashMap<>();
  }

  private final Words[] ranks;
  private int ranksHere;

  private WordUse(int size) {
    this.ranks = new Words[size];
    for (int rank = 0; rank < size; rank++) {
      ranks[rank] = new Words();
    }
  }

  /** Collective. */
  static WordUse of(JobContext job) {
    WordUse use = JOBS.computeIfAbsent(job.id(), _ -> new WordUse(job.size()));
    synchronized (use) {
      use.ranksHere++;
    }
    job.allGather(new byte[0]);
    return use;
  }

  static void drop(JobContext job) {
    JOBS.remove(job.id());
  }

  void plainWrite(JobContext job, int rank, long offset, long bytes) {
    Words words = ranks[rank];
    int first = word(offset);
    int end = bytes == 0 ? first : word(offset + bytes + Long.BYTES - 1);
    synchronized (words) {
      int clash = words.atomic.get(first, end).nextSetBit(0);
      if (clash >= 0) {
        throw violation(job, rank, first + clash, "wrote to", "an atomic");
      }
      words.plain.set(first, end);
    }
  }

  long atomic(
      JobContext job,
      Backend memory,
      int rank,
      long offset,
      AtomicOp op,
      long operand,
      long expected) {
    Words words = ranks[rank];
    int word = word(offset);
    if (ranksHere < ranks.length) { // Other processes change words that this one never hears of.
      return memory.atomic(rank, offset, op, operand, expected);
    }
    synchronized (words) {
      if (words.plain.get(word)) {
        throw violation(job, rank, word, "did an atomic on", "a plain write");
      }
      long before = memory.atomic(rank, offset, op, operand, expected);
      Long left = words.values.put(word, memory.atomic(rank, offset, AtomicOp.LOAD, 0, 0));
      if (words.atomic.get(word) && left != null && left != before) {
        throw violation(job, rank, word, "did an atomic on", "a plain store by its owner");
      }
      words.atomic.set(word);
      return before;
    }
  }

  void forget(int rank, long offset, long bytes) {
    Words words = ranks[rank];
    synchronized (words) {
      words.plain.clear(word(offset), word(offset + bytes));
      words.atomic.clear(word(offset), word(offset + bytes));
    }
  }

  void newPhase() {
    for (Words words : ranks) {
      synchronized (words) {
        words.plain.clear();
        words.atomic.clear();
        words.values.clear();
      }
    }
  }

  private static int word(long offset) {
    return Math.toIntExact(offset / Long.BYTES);
  }

  private static RuntimeException violation(
      JobContext job, int rank, int word, String did, String had) {
    return job.fail(
        job.rank(),
        "broke the memory model: it %s offset %d on rank %d, which has had %s since the last barrier"
            .formatted(did, (long) word * Long.BYTES, rank, had));
  }
}
