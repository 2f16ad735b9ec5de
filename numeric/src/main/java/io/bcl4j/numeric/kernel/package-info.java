/** Arithmetic on blocks of matrices, within one rank. */
package io.bcl4j.numeric.kernel;
