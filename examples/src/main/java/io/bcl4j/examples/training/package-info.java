/** The job from which {@code bin/bcl} makes the AOT cache for users' programs. */
@NullMarked
package io.bcl4j.examples.training;

import org.jspecify.annotations.NullMarked;
