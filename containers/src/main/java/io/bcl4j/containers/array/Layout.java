package io.bcl4j.containers.array;

/**
 * Which member holds an index, and where. Every distribution is block-cyclic over some holders.
 *
 * @param length the number of elements
 * @param block the elements that a holder gets in one turn
 * @param first the first member that holds any
 * @param holders how many consecutive members take turns
 */
public record Layout(long length, long block, int first, int holders) {
  /** Returns the member that holds an index. */
  public int member(long index) {
    return first + (int) (index / block % holders);
  }

  /** Returns an index's place in its member's share. */
  public long local(long index) {
    return index / block / holders * block + index % block;
  }

  /** Returns the index at a place in a member's share. */
  public long global(int member, long local) {
    return (local / block * holders + member - first) * block + local % block;
  }

  /** Returns how many of the indices below {@code end} a member holds. */
  public long heldBelow(int member, long end) {
    int turn = member - first;
    if (turn < 0 || turn >= holders) {
      return 0;
    }
    long rounds = end / block / holders;
    long rest = end - rounds * holders * block;
    return rounds * block + (turn > rest / block ? 0 : Math.min(block, rest - turn * block));
  }

  /** Returns how many indices from one on lie side by side on its member, up to {@code most}. */
  long run(long index, long most) {
    return holders == 1 ? most : Math.min(most, block - index % block);
  }
}
