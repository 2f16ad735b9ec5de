/** How matrices lie in global memory, in checkpoints and in files. */
package io.bcl4j.numeric.tiles;
