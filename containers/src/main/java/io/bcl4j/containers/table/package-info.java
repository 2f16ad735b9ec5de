/**
 * The hash table behind every map: encoded keys and values, on one-sided operations.
 *
 * <p><b>Placement.</b> A key's hash picks a rank, and a <em>home bucket</em> in that rank's shard.
 * A bucket has seven slots; further entries go to overflow buckets chained to it on the same rank.
 * A chain is kept dense, so there are no tombstones, and a miss costs what a hit does.
 *
 * <p><b>One word guards a chain.</b> The home bucket's control word is a lock and a version for the
 * chain and for the out-of-line entries that it points to. A writer sets the lock bit and reads the
 * bucket in one trip; it writes and publishes the next version in a second. A reader writes
 * nothing: it loads the word, reads, and loads the word again, in one trip. It does so for each
 * further piece, so it follows only pointers and lengths that were valid, and decodes only bytes
 * that were. That is also why a piece may be freed as soon as it is unlinked.
 *
 * <p><b>Growth splits buckets in place.</b> When many buckets have overflowed, the writer that
 * notices adds an extent as large as the shard, and moves half of each chain to a sibling in it.
 * Others go on meanwhile. A bucket records how often it has been split, so a rank whose picture of
 * the shard is old, however old, lands on a live bucket and is sent on from there. There is never
 * an old table to reclaim, and never a second copy in memory.
 *
 * <p><b>No deadlock.</b> A writer holds one bucket lock, and then waits at most for the heap's
 * lock, whose holders wait for nothing. A batch takes many locks but waits for none. The one
 * splitter of a shard waits for locks while it holds others, and none of their holders waits for
 * it. No user code runs under a lock.
 */
package io.bcl4j.containers.table;
