/** What a run has measured, as tables, JSON and charts. */
@NullMarked
package io.bcl4j.bench.report;

import org.jspecify.annotations.NullMarked;
