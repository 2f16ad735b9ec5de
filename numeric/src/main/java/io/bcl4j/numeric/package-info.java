/**
 * Matrices and grids of {@code double}s in global memory. Start at {@link
 * io.bcl4j.numeric.Matrices} and {@link io.bcl4j.numeric.DGrid}. The rules of {@link
 * io.bcl4j.containers} hold for them too.
 */
package io.bcl4j.numeric;
