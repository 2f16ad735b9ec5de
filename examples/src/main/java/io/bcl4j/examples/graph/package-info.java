/** The commands on graphs. Each reads one, calls a kernel of the library, and writes the result. */
@NullMarked
package io.bcl4j.examples.graph;

import org.jspecify.annotations.NullMarked;
