package io.bcl4j.containers;

import io.bcl4j.containers.array.BlockCyclic;
import io.bcl4j.containers.array.Layout;
import io.bcl4j.containers.array.Uneven;
import io.bcl4j.core.Team;
import java.util.List;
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

  /** Each member's number of elements, if they are given one by one. */
  private final List<Long> shares;

  Distribution(long blockLength, int host) {
    this(blockLength, host, List.of());
  }

  private Distribution(long blockLength, int host, List<Long> shares) {
    this.shares = shares;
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

  /**
   * Gives each member one run of its own length, in rank order. A checkpoint records it as {@link
   * #block}.
   *
   * @param lengths one for each member of the team, which add up to the array's length
   * @throws IllegalArgumentException if there is none, or one is negative
   */
  public static Distribution shares(List<Long> lengths) {
    if (lengths.isEmpty() || lengths.stream().anyMatch(length -> length < 0)) {
      throw new IllegalArgumentException(
          "each rank needs a share of 0 elements or more, not " + lengths);
    }
    return new Distribution(EVEN_BLOCKS, ALL, List.copyOf(lengths));
  }

  Layout layout(Team team, long length) {
    if (!shares.isEmpty()) {
      Layout uneven = new Uneven(shares);
      if (shares.size() != team.size() || uneven.length() != length) {
        throw new IllegalArgumentException(
            "%s does not deal %d elements out to %d ranks".formatted(this, length, team.size()));
      }
      return uneven;
    }
    int holders = host == ALL ? team.size() : 1;
    long block =
        blockLength == EVEN_BLOCKS ? Math.ceilDiv(length, holders) : Math.min(blockLength, length);
    int first = host == ALL ? 0 : host;
    int _ = team.globalRank(first); // Throws if there is no such member.
    return new BlockCyclic(length, Math.max(block, 1), first, holders);
  }

  /** Returns whether the other deals elements out by the same rule. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Distribution that
        && blockLength == that.blockLength
        && host == that.host
        && shares.equals(that.shares);
  }

  /** Agrees with {@link #equals}. */
  @Override
  public int hashCode() {
    return 31 * Long.hashCode(blockLength) + host + (shares.isEmpty() ? 0 : shares.hashCode());
  }

  /** Returns the call that makes it, such as {@code blockCyclic(8)}. */
  @Override
  public String toString() {
    if (!shares.isEmpty()) {
      return "shares(" + shares + ")";
    } else if (host != ALL) {
      return "hosted(" + host + ")";
    }
    return blockLength == EVEN_BLOCKS ? "block()" : "blockCyclic(" + blockLength + ")";
  }
}
