/** Parses FASTA and FASTQ. Start at {@link io.bcl4j.examples.sequence.SequenceFormat}. */
@NullMarked
package io.bcl4j.examples.sequence;

import org.jspecify.annotations.NullMarked;
