/** Counts k-mers. Start at {@link io.bcl4j.examples.kmer.KmerCounts}. */
@NullMarked
package io.bcl4j.examples.kmer;

import org.jspecify.annotations.NullMarked;
