/**
 * Reads FASTA and FASTQ files with all ranks of a team. Start at {@link
 * io.bcl4j.examples.sequence.SequenceFiles}.
 */
@NullMarked
package io.bcl4j.examples.sequence;

import org.jspecify.annotations.NullMarked;
