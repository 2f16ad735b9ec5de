/**
 * One-sided operations over any transport that carries messages in order.
 *
 * <p>The operations that are posted to a rank collect in a request. It is sent when it is full, or
 * when somebody waits for one of them. The target applies it in order, with the CPU's own atomics,
 * and answers with one reply that holds all results. A backend supplies a {@link
 * io.bcl4j.core.batch.Transport}, and hands what arrives to {@link
 * io.bcl4j.core.batch.BatchBackend}.
 */
package io.bcl4j.core.batch;
