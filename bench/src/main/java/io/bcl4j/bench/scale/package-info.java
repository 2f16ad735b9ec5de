/** How costs grow with the number of ranks, counted and not timed. */
@NullMarked
package io.bcl4j.bench.scale;

import org.jspecify.annotations.NullMarked;
