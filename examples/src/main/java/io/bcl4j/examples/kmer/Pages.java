package io.bcl4j.examples.kmer;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Lists of {@code long}s off the heap, for one thread. Reading a list empties it, and its pages
 * serve other lists.
 */
public final class Pages implements AutoCloseable {
  /** Holds whole records of one, two or three words. */
  private static final int PAGE_WORDS = 6 * 512;

  private static final int PAGES_AT_ONCE = 16;

  /** Takes a part of a list. */
  @FunctionalInterface
  public interface Reader {
    /** Takes the first words of an array that is only lent. */
    void accept(long[] words, int length);
  }

  private final Arena arena = Arena.ofConfined();
  private final Deque<MemorySegment> free = new ArrayDeque<>();

  /** Returns some empty lists. */
  public List<Words> newLists(int count) {
    List<Words> lists = new ArrayList<>();
    while (lists.size() < count) {
      lists.add(new Words());
    }
    return lists;
  }

  private MemorySegment take() {
    if (free.isEmpty()) {
      long bytes = PAGE_WORDS * (long) Long.BYTES;
      MemorySegment several = arena.allocate(PAGES_AT_ONCE * bytes, Long.BYTES);
      for (int i = 0; i < PAGES_AT_ONCE; i++) {
        free.add(several.asSlice(i * bytes, bytes));
      }
    }
    return free.pop();
  }

  @Override
  public void close() {
    arena.close();
  }

  /** One list. */
  public final class Words {
    private final Deque<MemorySegment> pages = new ArrayDeque<>();
    private long size;

    /** Returns the number of words. */
    public long size() {
      return size;
    }

    /** Appends a range of an array. */
    public void add(long[] words, int from, int to) {
      for (int at = from; at < to; ) {
        int used = (int) (size % PAGE_WORDS);
        if (used == 0) {
          pages.add(take());
        }
        int count = Math.min(to - at, PAGE_WORDS - used);
        MemorySegment.copy(words, at, pages.getLast(), JAVA_LONG, used * (long) Long.BYTES, count);
        size += count;
        at += count;
      }
    }

    /** Passes on all words, and empties the list. The reader may add to other lists. */
    public void drain(Reader reader) {
      long[] words = new long[(int) Math.min(size, PAGE_WORDS)];
      while (size > 0) {
        int count = (int) Math.min(size, PAGE_WORDS);
        MemorySegment page = pages.remove();
        MemorySegment.copy(page, JAVA_LONG, 0, words, 0, count);
        free.push(page);
        size -= count;
        reader.accept(words, count);
      }
    }
  }
}
