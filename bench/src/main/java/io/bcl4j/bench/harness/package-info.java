/** What all benchmarks share: running jobs, timing, and collecting figures. */
@NullMarked
package io.bcl4j.bench.harness;

import org.jspecify.annotations.NullMarked;
