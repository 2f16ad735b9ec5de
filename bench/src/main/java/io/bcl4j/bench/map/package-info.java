/** The maps beside the floors that memory sets. */
@NullMarked
package io.bcl4j.bench.map;

import org.jspecify.annotations.NullMarked;
