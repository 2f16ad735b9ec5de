/** The bucket sort beside the JDK's sort. */
@NullMarked
package io.bcl4j.bench.isx;

import org.jspecify.annotations.NullMarked;
