/** Counts k-mers in a distributed hash map. Start at {@link io.bcl4j.examples.kmer.KmerCount}. */
@NullMarked
package io.bcl4j.examples.kmer;

import org.jspecify.annotations.NullMarked;
