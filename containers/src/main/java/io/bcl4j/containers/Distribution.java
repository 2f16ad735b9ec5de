package io.bcl4j.containers;

import io.bcl4j.containers.array.Layout;
import io.bcl4j.core.Team;
import org.jspecify.annotations.Nullable;

/**
 * How a {@link DArray}'s elements are dealt out to the members of its team. An immutable value: no
 * method is collective or costs a round trip.
 */
public final class Distribution {
  private static final long EVEN_BLOCKS = 0;
  private static final int ALL = -1;

  final long blockLength;
  final int host;

  Distribution(long blockLength, int host) {
    this.blockLength = blockLength;
    this.host = host;
  }

  /** Gives each member one run of length / members elements, rounded up, while they last. */
  public static Distribution block() {
    return new Distribution(EVEN_BLOCKS, ALL);
  }

  /** Gives element i to member i mod members. */
  public static Distribution cyclic() {
    return blockCyclic(1);
  }

  /**
   * Deals out runs of {@code blockLength} elements in turn.
   *
   * @throws IllegalArgumentException if {@code blockLength} is less than 1
   */
  public static Distribution blockCyclic(long blockLength) {
    if (blockLength < 1) {
      throw new IllegalArgumentException("a block needs at least 1 element, not " + blockLength);
    }
    return new Distribution(blockLength, ALL);
  }

  /**
   * Gives all elements to one member: the hosted array.
   *
   * @throws IllegalArgumentException if {@code hostRank} is negative
   */
  public static Distribution hosted(int hostRank) {
    if (hostRank < 0) {
      throw new IllegalArgumentException("there is no rank " + hostRank);
    }
    return new Distribution(EVEN_BLOCKS, hostRank);
  }

  Layout layout(Team team, long length) {
    int holders = host == ALL ? team.size() : 1;
    long block =
        blockLength == EVEN_BLOCKS ? Math.ceilDiv(length, holders) : Math.min(blockLength, length);
    int first = host == ALL ? 0 : host;
    int _ = team.globalRank(first); // Throws if there is no such member.
    return new Layout(length, Math.max(block, 1), first, holders);
  }

  /** Returns whether the other deals elements out by the same rule. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Distribution that
        && blockLength == that.blockLength
        && host == that.host;
  }

  /** Agrees with {@link #equals}. */
  @Override
  public int hashCode() {
    return 31 * Long.hashCode(blockLength) + host;
  }

  /** Returns the call that makes it, such as {@code blockCyclic(8)}. */
  @Override
  public String toString() {
    if (host != ALL) {
      return "hosted(" + host + ")";
    }
    return blockLength == EVEN_BLOCKS ? "block()" : "blockCyclic(" + blockLength + ")";
  }
}
