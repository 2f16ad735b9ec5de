/** How grids lie in global memory, and the exchange of their ghost cells. */
package io.bcl4j.numeric.grid;
