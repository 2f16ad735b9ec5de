/** How a graph is laid out and built. Start at {@code Partition} and {@code Csr}. */
package io.bcl4j.graph.store;
