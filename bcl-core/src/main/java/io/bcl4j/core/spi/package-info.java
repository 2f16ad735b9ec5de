/**
 * What a backend implements, and what it is given. Programs need none of this. Start at {@link
 * io.bcl4j.core.spi.BackendProvider}.
 *
 * <p>Only methods marked "Collective", and those of {@link io.bcl4j.core.spi.Collectives}, are
 * called by all ranks together. Later releases add only default methods to the interfaces that a
 * backend implements, which are all but {@link io.bcl4j.core.spi.JobContext}.
 */
package io.bcl4j.core.spi;
