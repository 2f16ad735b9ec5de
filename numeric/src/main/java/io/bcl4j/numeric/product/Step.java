package io.bcl4j.numeric.product;

import io.bcl4j.numeric.tiles.Area;

/**
 * One product of blocks: {@code a} times {@code b} goes to {@code c}.
 *
 * @param last whether this rank has no further step for that block of C just now
 */
public record Step(Area a, Area b, Area c, boolean last) {}
