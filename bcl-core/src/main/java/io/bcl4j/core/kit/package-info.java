/**
 * What every container needs, and none should write again. The library's own are built on this
 * package and on the core's other exported ones alone.
 *
 * <ul>
 *   <li>{@link io.bcl4j.core.kit.Container}: creating, rebuilding and closing, {@code --check} and
 *       {@code --stats}.
 *   <li>{@link io.bcl4j.core.kit.Agreement}: collective steps that succeed or throw on all members.
 *   <li>{@link io.bcl4j.core.kit.ContainerMemory}: guarded reads, and memory that is mapped.
 *   <li>{@link io.bcl4j.core.kit.Poller}: waiting for another rank's program.
 *   <li>{@link io.bcl4j.core.kit.MessageChannel}: items that travel in batches to a handler.
 *   <li>{@link io.bcl4j.core.kit.Shuffle}: bulk data that goes from every member to any member.
 *   <li>{@link io.bcl4j.core.kit.Spill}: bulk data that waits off the heap for a later step.
 * </ul>
 *
 * <p>Only methods marked "Collective" are called by all members together. All are thread-safe, but
 * for those of an {@link io.bcl4j.core.kit.Operation}, a shuffle and a spill.
 */
package io.bcl4j.core.kit;
