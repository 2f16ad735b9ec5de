/**
 * The core: a job of ranks ({@link io.bcl4j.core.Bcl}), collectives ({@link io.bcl4j.core.Team})
 * and one-sided access to every rank's memory ({@link io.bcl4j.core.GlobalMemory}).
 *
 * <h2>Memory model</h2>
 *
 * Code may rely on these rules and on nothing more. Shared memory hides violations of them; a
 * network card does not.
 *
 * <ol>
 *   <li>An rput is complete at the target only after a flush or a barrier. Its bytes land in any
 *       order. An rget that races with a write may return any mix of bytes.
 *   <li>Atomics work on aligned 64-bit words. They do not flush earlier rputs. A fence orders the
 *       operations to one rank without waiting for them.
 *   <li>Between two barriers, a word that any rank uses atomically is changed by {@code
 *       GlobalMemory}'s atomics alone, by its owner too. An owner that has memory to itself for a
 *       phase may use plain loads and stores.
 *   <li>A barrier completes every earlier operation of every member before any member leaves.
 *   <li>No operation needs the target's application threads to call the library.
 *   <li>Every operation is thread-safe. One thread per rank calls a team's collectives.
 * </ol>
 */
package io.bcl4j.core;
