/** The command that runs the benchmarks. */
@NullMarked
package io.bcl4j.bench;

import org.jspecify.annotations.NullMarked;
