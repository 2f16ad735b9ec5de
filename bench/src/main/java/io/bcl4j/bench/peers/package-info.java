/** Other libraries' maps beside ours, on the same keys and cores. */
@NullMarked
package io.bcl4j.bench.peers;

import org.jspecify.annotations.NullMarked;
