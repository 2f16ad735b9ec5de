/** The kernels, and the memory that they share. */
package io.bcl4j.graph.kernel;
