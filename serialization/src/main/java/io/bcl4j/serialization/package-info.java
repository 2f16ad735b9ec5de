/**
 * Codecs, which turn values into bytes that mean the same in every JVM. Start at {@link
 * io.bcl4j.serialization.Codecs}.
 *
 * <p>All of this is local: nothing is collective or costs a round trip, and time goes with the
 * number of bytes.
 */
package io.bcl4j.serialization;
