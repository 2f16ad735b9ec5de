/** Every operation on every backend, measured by JMH. */
@NullMarked
package io.bcl4j.bench.operations;

import org.jspecify.annotations.NullMarked;
