/**
 * Views of arrays and maps, and collective algorithms on them.
 *
 * <p>A view has a length and an element at each index, and copies nothing: it is read when an
 * algorithm runs. Each rank works on its own share, and reads what else it needs in bulk. All
 * members of the team call an algorithm, on views that they have made in the same way. It starts
 * and ends with a barrier, and nobody may change the data meanwhile.
 *
 * <p>The data need not fit the heap. Objects pass through a view's functions one at a time, and
 * arrays are read and written in batches of about 1 MB.
 *
 * <p>Functions run on the calling thread, perhaps more than once for an element, and make no
 * collective call. If one throws, the algorithm throws on all ranks as {@link
 * io.bcl4j.core.kit.Agreement#together} does, and the job can go on. What it was writing is then
 * partly written.
 */
package io.bcl4j.algorithms;
