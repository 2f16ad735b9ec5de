/** Matrices and grids. */
@NullMarked
package io.bcl4j.bench.numeric;

import org.jspecify.annotations.NullMarked;
