package io.bcl4j.containers.table;

import static io.bcl4j.containers.table.BucketLayout.TAGS;

import io.bcl4j.containers.support.Networks;
import io.bcl4j.containers.support.SlabLayout;
import io.bcl4j.core.AtomicOp;
import io.bcl4j.serialization.LittleEndian;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A copy of one chain, for a {@link ChainBatch}. It starts as the home bucket. A piece that is
 * asked for and is not there yet is noted, so that the attempt can be repeated once it has been
 * fetched.
 */
final class CopiedChain extends Chains {
  private static final int FIRST_BYTES = 256;
  private static final int MOST_BYTES_KEPT = 4096;

  /** An overflow bucket, or the start of an out-of-line entry. */
  private record Piece(long offset, int length, boolean isBucket, int place) {}

  byte[] bytes = new byte[FIRST_BYTES];

  /** The home bucket's control word as it was when unlocked, with any change to its link. */
  long control;

  /** Whether the copy is whole, as far as it goes. */
  boolean valid;

  boolean changed;

  private final List<Piece> pieces = new ArrayList<>();
  private MemorySegment segment = MemorySegment.ofArray(bytes);

  private long home;

  /** The pieces before this one are in the copy. */
  private int fetched;

  private int size;

  CopiedChain(Shard shard) {
    super(shard);
  }

  /** Starts over at the address of a home bucket, and leaves room for it. */
  void begin(Shard owner, long address) {
    shard = owner;
    format = owner.format;
    home = address;
    changed = false;
    forgetPieces();
    makeRoom();
  }

  void forgetPieces() {
    pieces.clear();
    fetched = 0;
    size = format.bucketBytes();
    if (bytes.length > MOST_BYTES_KEPT) {
      resize(size);
    }
  }

  long home() {
    return home;
  }

  /** Returns whether the last attempt has asked for pieces that are not there. */
  boolean wantsPieces() {
    return fetched < pieces.size();
  }

  /** Posts reads of the pieces that are wanted, and returns their bytes. */
  long postReads() {
    makeRoom();
    long total = 0;
    for (; fetched < pieces.size(); fetched++) {
      Piece piece = pieces.get(fetched);
      shard.memory.rgetAsync(shard.address(piece.offset()), bytes, piece.place(), piece.length());
      total += piece.length();
    }
    return total;
  }

  /** Posts the chain's buckets but for the control word, and returns the word to unlock it with. */
  long postWrites() {

    long unlocked = BucketLayout.nextVersion(control);
    if (format.checksummed()) {
      LittleEndian.setLong(bytes, format.checksumAt(), format.checksum(unlocked, bytes));
    }
    shard.memory.rputAsync(home + TAGS, bytes, TAGS, format.bucketBytes() - TAGS);
    for (Piece piece : pieces) {
      if (piece.isBucket()) {
        shard.memory.rputAsync(shard.address(piece.offset()), bytes, piece.place(), piece.length());
      }
    }
    return unlocked;
  }

  /** Notes that the first of the chain's buckets which has not been fetched is wanted. */
  void askForAllBuckets() {
    for (long link = control; BucketLayout.next(link) != 0; ) {
      long place = place(BucketLayout.next(link), format.bucketBytes(), true);
      link = place == RETRY ? 0 : LittleEndian.getLong(bytes, (int) place);
    }
  }

  /** Returns the place of a piece, or {@link #RETRY} after noting that it is wanted. */
  private long place(long offset, int length, boolean isBucket) {
    for (int i = 0; i < pieces.size(); i++) {
      if (pieces.get(i).offset() == offset) {
        return i < fetched ? pieces.get(i).place() : RETRY;
      }
    }
    pieces.add(new Piece(offset, length, isBucket, size));
    size = Math.addExact(size, length);
    return RETRY;
  }

  private void makeRoom() {
    if (size > bytes.length) {
      resize(size);
    }
  }

  private void resize(int length) {
    bytes = Arrays.copyOf(bytes, length);
    segment = MemorySegment.ofArray(bytes);
  }

  @Override
  MemorySegment segment() {
    return segment;
  }

  /** The batch makes an attempt only on a copy that it has validated. */
  @Override
  boolean isUnchanged(Chain chain) {
    return true;
  }

  @Override
  long followLink(Chain chain, long link) {
    return place(BucketLayout.next(link), format.bucketBytes(), true);
  }

  @Override
  long followReference(Chain chain, long reference, int length) {
    return place(SlabLayout.offset(reference), length, false);
  }

  @Override
  long addBucket(long offset) {
    Piece piece = new Piece(offset, format.bucketBytes(), true, size);
    pieces.add(piece);
    fetched++;
    size += piece.length();
    makeRoom();
    return piece.place();
  }

  @Override
  void dropBucket(long place) {
    pieces.removeIf(piece -> piece.place() == place);
    fetched--;
  }

  /** It lands with the writes, before the chain is unlocked. */
  @Override
  void count(long counter) {
    Networks.postAtomic(shard.memory, shard.header + counter, AtomicOp.ADD, 1);
  }
}
