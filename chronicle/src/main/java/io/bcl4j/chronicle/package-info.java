/**
 * Copies a map to a Chronicle Map file and back. It has no module descriptor, because Chronicle Map
 * compiles classes against the class path as it runs.
 */
@NullMarked
package io.bcl4j.chronicle;

import org.jspecify.annotations.NullMarked;
