/** A bucket sort on queues. Start at {@code Isx}. */
@NullMarked
package io.bcl4j.examples.isx;

import org.jspecify.annotations.NullMarked;
