/** What the example commands share: usage, exit codes, output and the progress bar. */
@NullMarked
package io.bcl4j.examples.cli;

import org.jspecify.annotations.NullMarked;
