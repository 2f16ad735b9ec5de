/** Breadth-first search on an exchange. Start at {@code Bfs}. */
@NullMarked
package io.bcl4j.examples.bfs;

import org.jspecify.annotations.NullMarked;
