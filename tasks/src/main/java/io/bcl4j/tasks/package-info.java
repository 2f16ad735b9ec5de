/**
 * Runs lambdas on other ranks. Start at {@link io.bcl4j.tasks.Tasks}.
 *
 * <p>Inside, {@code Captures} turns a lambda into bytes, {@code Dispatcher} sends and receives
 * them, {@code Windows} holds senders back, {@code Workers} and {@code Pool} run tasks, and {@code
 * TerminationDetector} tells when all that a finish has started is over.
 */
package io.bcl4j.tasks;
