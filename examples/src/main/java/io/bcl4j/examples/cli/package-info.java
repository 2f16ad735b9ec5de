/** What the example commands share: options, usage and exit codes. */
@NullMarked
package io.bcl4j.examples.cli;

import org.jspecify.annotations.NullMarked;
