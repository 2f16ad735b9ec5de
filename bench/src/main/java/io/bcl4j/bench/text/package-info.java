/** Everyday jobs on text, and the algorithms and containers behind them. */
@NullMarked
package io.bcl4j.bench.text;

import org.jspecify.annotations.NullMarked;
