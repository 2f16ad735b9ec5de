/**
 * Assembles the unitigs of a de Bruijn graph. Start at {@link io.bcl4j.examples.contigs.Contigs}.
 */
@NullMarked
package io.bcl4j.examples.contigs;

import org.jspecify.annotations.NullMarked;
