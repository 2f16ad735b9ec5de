/**
 * Reads and writes files with all ranks of a team. Start at {@link io.bcl4j.io.TextFiles} for
 * lines, {@link io.bcl4j.io.InputFiles} for a format of your own, and {@link io.bcl4j.io.Output}.
 */
@NullMarked
package io.bcl4j.io;

import org.jspecify.annotations.NullMarked;
