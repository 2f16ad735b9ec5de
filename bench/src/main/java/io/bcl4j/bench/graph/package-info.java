/** The graph's kernels, beside igraph and Spark GraphX. */
@NullMarked
package io.bcl4j.bench.graph;

import org.jspecify.annotations.NullMarked;
