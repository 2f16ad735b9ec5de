/** {@code bcl contigs} beside BCALM 2. */
@NullMarked
package io.bcl4j.bench.contigs;

import org.jspecify.annotations.NullMarked;
