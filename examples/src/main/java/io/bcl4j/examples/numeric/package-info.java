/** The commands on matrices and grids. */
@NullMarked
package io.bcl4j.examples.numeric;

import org.jspecify.annotations.NullMarked;
