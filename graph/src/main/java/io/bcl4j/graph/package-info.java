/**
 * A graph in global memory. A {@link io.bcl4j.graph.GraphBuilder} or a {@link
 * io.bcl4j.graph.GraphReader} makes a {@link io.bcl4j.graph.DGraph}, and {@link
 * io.bcl4j.graph.Graphs} has the kernels.
 */
package io.bcl4j.graph;
