/** Whole processes, as users start them. */
@NullMarked
package io.bcl4j.bench.jobs;

import org.jspecify.annotations.NullMarked;
