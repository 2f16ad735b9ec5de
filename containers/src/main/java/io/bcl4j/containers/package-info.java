/**
 * Containers that all ranks of a {@link io.bcl4j.core.Team} share.
 *
 * <p>Methods marked "Collective" are called by all members, in the same order. All others may be
 * called by any rank and any thread at any time, and need no help from the rank that holds the
 * data. Methods named {@code local…} work on this rank's share. Costs are given in dependent round
 * trips to another rank, uncontended, for entries of a fixed size. What this rank holds itself
 * costs none.
 *
 * <p>Every method throws {@link io.bcl4j.core.JobFailedException} once the job has failed, and
 * {@link java.lang.IllegalStateException} once the container is closed. Whatever needs more memory
 * may throw {@link io.bcl4j.core.OutOfGlobalMemoryException}: a collective then throws on all
 * members, and a single operation has changed nothing. A view throws {@link
 * java.lang.UnsupportedOperationException} for what its {@link io.bcl4j.containers.Promise} rules
 * out. Keys, values and elements are never null ({@link java.lang.NullPointerException}), and are
 * equal when their encoded bytes are.
 */
package io.bcl4j.containers;
