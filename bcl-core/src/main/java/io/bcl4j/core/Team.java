package io.bcl4j.core;

import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.serialization.Codec;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Ranks that act together. All members call a team's collectives in the same order, each from one
 * thread at a time.
 *
 * <p>Costs are in steps of about one round trip, for a team of P members; logarithms are to base 2.
 * A collective throws {@link JobFailedException} if the job fails, and {@link
 * IllegalStateException} if the team is closed. Ranks that call different collectives fail the job,
 * and so does a codec or operator that throws inside one. Operators must be associative; they need
 * not be commutative, as values are combined in rank order.
 */
public sealed interface Team extends AutoCloseable permits Bcl, RankTeam {
  /** Returns this rank's number in the team, from 0. */
  int rank();

  /** Returns the number of ranks in the team. */
  int size();

  /**
   * Returns the number in the whole job, as {@link GlobalMemory} uses it, of a member. It costs no
   * round trip.
   *
   * @throws IllegalArgumentException if there is no such member
   */
  int globalRank(int rank);

  /** Returns the job's global memory, which is the same for all teams. */
  GlobalMemory memory();

  /**
   * Collective. Waits for all members, and completes every operation that they started before. It
   * takes log P steps.
   */
  void barrier();

  /**
   * Collective. Returns the root's value everywhere. The others' values are ignored. It takes log P
   * steps.
   *
   * @throws IllegalArgumentException if the root is no member
   */
  <T> T broadcast(int root, Codec<T> codec, @Nullable T value);

  /**
   * Collective. Returns the root's value everywhere. It takes log P steps.
   *
   * @throws IllegalArgumentException if the root is no member
   */
  long broadcast(int root, long value);

  /**
   * Collective. Returns all values combined on the root, and nothing on the others. It takes 2 log
   * P steps.
   *
   * @throws IllegalArgumentException if the root is no member
   */
  <T> Optional<T> reduce(int root, Codec<T> codec, T value, BinaryOperator<T> operator);

  /**
   * Collective. Returns all values combined; every rank gets the very same result. It takes 2 log P
   * steps.
   */
  <T> T allReduce(Codec<T> codec, T value, BinaryOperator<T> operator);

  /** Collective. Returns all values combined. It takes 2 log P steps. */
  long allReduce(long value, LongBinaryOperator operator);

  /**
   * Collective. Returns all values combined. It takes 2 log P steps. It has a name of its own, as
   * an overload would make lambdas on {@code long}s ambiguous.
   */
  double allReduceDouble(double value, DoubleBinaryOperator operator);

  /**
   * Collective. Combines arrays of one length element by element, into a new array. It takes 2 log
   * P steps.
   */
  long[] allReduce(long[] values, LongBinaryOperator operator);

  /**
   * Collective. Combines arrays of one length element by element, into a new array. It takes 2 log
   * P steps.
   */
  double[] allReduce(double[] values, DoubleBinaryOperator operator);

  /** Collective. Returns the values of ranks 0 to this one combined. It takes log P steps. */
  <T> T scan(Codec<T> codec, T value, BinaryOperator<T> operator);

  /** Collective. Returns the values of ranks 0 to this one combined. It takes log P steps. */
  long scan(long value, LongBinaryOperator operator);

  /**
   * Collective. Returns all values in rank order on the root, and an empty list on the others. It
   * takes log P steps.
   *
   * @throws IllegalArgumentException if the root is no member
   */
  <T> List<T> gather(int root, Codec<T> codec, T value);

  /** Collective. Returns all values in rank order. It takes log P steps. */
  <T> List<T> allGather(Codec<T> codec, T value);

  /**
   * Collective. Sends {@code values.get(r)} to rank r, and returns what each rank sent to this one.
   * It takes log P steps.
   *
   * <p>Large values go directly from sender to receiver, which adds 1 + log P steps for each 2 MB
   * that a rank sends. For that a rank borrows up to 4 MB of its global memory during the call. If
   * it has less room or none, the call is slower but still succeeds.
   *
   * @throws IllegalArgumentException if there is not one value for each rank
   */
  <T> List<T> allToAll(Codec<T> codec, List<T> values);

  /**
   * Collective. Allocates {@code count} zeroed elements on each member, and returns all the
   * pointers in rank order. Members may ask for different counts. Each frees its own. It costs a
   * few collectives.
   *
   * @throws OutOfGlobalMemoryException on all members, if one has no room
   */
  <T> List<GlobalPointer<T>> allAllocate(Codec<T> codec, long count);

  /**
   * Collective. Returns the team of the members that pass the same {@code color}, numbered by
   * {@code key} and then by their rank here. It costs a few collectives.
   */
  Team split(int color, int key);

  /**
   * Collective. Closes the team's containers and the teams split from it, and frees their memory.
   * Closing again does nothing. It costs a few collectives.
   */
  @Override
  void close();
}
