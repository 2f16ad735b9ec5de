/** The backend {@code ucx} beside UCX's own benchmark. */
@NullMarked
package io.bcl4j.bench.ucx;

import org.jspecify.annotations.NullMarked;
