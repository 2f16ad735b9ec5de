package io.bcl4j.containers.array;

import java.util.List;

/** Gives each member one run, of any length, in rank order. */
public final class Uneven implements Layout {
  /** Each member's first index, and last the length. */
  private final long[] starts;

  /** Takes each member's number of elements. */
  public Uneven(List<Long> lengths) {
    this.starts = new long[lengths.size() + 1];
    for (int member = 0; member < lengths.size(); member++) {
      starts[member + 1] = starts[member] + lengths.get(member);
    }
  }

  @Override
  public long length() {
    return starts[starts.length - 1];
  }

  /** Of members that start at one index, all but the last are empty. */
  @Override
  public int member(long index) {
    int low = 0;
    for (int high = starts.length - 1; high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (starts[middle] <= index) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  @Override
  public long local(long index) {
    return index - starts[member(index)];
  }

  @Override
  public long global(int member, long local) {
    return starts[member] + local;
  }

  @Override
  public long heldBelow(int member, long end) {
    return Math.clamp(end, starts[member], starts[member + 1]) - starts[member];
  }

  @Override
  public long run(long index, long most) {
    return Math.min(most, starts[member(index) + 1] - index);
  }
}
