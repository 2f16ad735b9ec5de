/** The queues beside a contended fetch-add. */
@NullMarked
package io.bcl4j.bench.queue;

import org.jspecify.annotations.NullMarked;
