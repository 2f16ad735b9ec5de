package io.bcl4j.algorithms;

import java.util.Arrays;
import java.util.Collections;
import java.util.function.Supplier;

/**
 * Makes views of windows. A window slides over the elements, so the heap holds at most two windows
 * and one block. Elements that lie between windows are not read.
 */
final class Overlap {
  /** Computes a result from the window that starts at a place in an array. */
  interface WindowFunction {
    long apply(long[] elements, int start);
  }

  private final Indices starts;
  private final int width;

  /** The window whose indices {@link #nextIndices} lists next, and the next of those. */
  private int window;

  private long nextIndex;

  private Overlap(Indices starts, int width) {
    this.starts = starts;
    this.width = width;
    this.nextIndex = starts.get(0);
  }

  /** Returns the next block of the indices that lie in any window. There must be one. */
  private Indices nextIndices() {
    if (starts.isRun()) {
      long end = starts.get(starts.count - 1) + width;
      Indices run = new Indices(nextIndex, (int) Math.min(end - nextIndex, Indices.MOST));
      nextIndex += run.count;
      return run;
    }
    long[] list = new long[Indices.MOST];
    int count = 0;
    while (count < list.length && window < starts.count) {
      nextIndex = Math.max(nextIndex, starts.get(window));
      list[count++] = nextIndex++;
      window += nextIndex == starts.get(window) + width ? 1 : 0;
    }
    return Indices.of(Arrays.copyOf(list, count));
  }

  /** Returns how many elements a window has that the one before it has not. */
  private int newElements(int i) {
    return i == 0 ? width : (int) Math.min(starts.get(i) - starts.get(i - 1), width);
  }

  /** Returns a function's result for each window. Each reader gets a function of its own. */
  static Sequence<long[]> ofWords(
      Sequence<long[]> words, int width, Supplier<WindowFunction> functions) {
    return words.overlap(
        width,
        long[]::new,
        reader -> {
          WindowFunction function = functions.get();
          return (at, results) -> new Overlap(at, width).compute(reader, function, results);
        });
  }

  private void compute(Sequence.Transfer<long[]> reader, WindowFunction function, long[] results) {
    long[] block = new long[Indices.MOST];
    long[] elements = new long[Math.addExact(width, Indices.MOST)];
    int filled = 0;
    for (int i = 0, start = 0; i < starts.count; i++) {
      start += i == 0 ? 0 : newElements(i);
      if (start + width > filled) {
        filled -= start;
        System.arraycopy(elements, start, elements, 0, filled);
        start = 0;
      }
      while (filled < width) {
        Indices more = nextIndices();
        reader.move(more, block);
        System.arraycopy(block, 0, elements, filled, more.count);
        filled += more.count;
      }
      results[i] = function.apply(elements, start);
    }
  }

  /** Returns the windows as lists, which stay valid. */
  static Sequence<LazyBlock> ofObjects(Sequence<LazyBlock> objects, int width) {
    return objects.overlap(
        width,
        _ -> new LazyBlock(),
        reader -> (at, windows) -> windows.fill(new Overlap(at, width).new Lists(reader)));
  }

  /** Neighbouring windows share an array, in which no element is ever overwritten. */
  private final class Lists implements Supplier<Object> {
    private final Sequence.Transfer<LazyBlock> reader;
    private final LazyBlock block = new LazyBlock();
    private int leftInBlock;
    private Object[] elements = {};
    private int filled;
    private int made;

    Lists(Sequence.Transfer<LazyBlock> reader) {
      this.reader = reader;
    }

    @Override
    public Object get() {
      int added = newElements(made++);
      if (added > elements.length - filled) {
        int kept = width - added;
        Object[] fresh = new Object[Math.multiplyExact(2, width)];
        System.arraycopy(elements, filled - kept, fresh, 0, kept);
        elements = fresh;
        filled = kept;
      }
      for (int i = 0; i < added; i++) {
        elements[filled++] = nextElement();
      }
      return Collections.unmodifiableList(Arrays.asList(elements).subList(filled - width, filled));
    }

    private Object nextElement() {
      if (leftInBlock == 0) {
        Indices more = nextIndices();
        reader.move(more, block);
        leftInBlock = more.count;
      }
      leftInBlock--;
      return block.next();
    }
  }
}
