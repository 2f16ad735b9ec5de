/** Remote calls and work stealing, beside executors. */
@NullMarked
package io.bcl4j.bench.tasks;

import org.jspecify.annotations.NullMarked;
