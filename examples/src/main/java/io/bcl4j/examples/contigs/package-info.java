/**
 * Assembles unitigs by walking a de Bruijn graph in a distributed hash map. Start at {@link
 * io.bcl4j.examples.contigs.Contigs}.
 */
@NullMarked
package io.bcl4j.examples.contigs;

import org.jspecify.annotations.NullMarked;
