/** The grammars of graph files. Start at {@code GraphParser}. */
package io.bcl4j.graph.format;
