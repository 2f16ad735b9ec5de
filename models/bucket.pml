/*
 * A map's bucket with its split, reached one-sidedly. It describes these classes of io.bcl4j.containers:
 *   support.GuardedBatch   read, tryLock and unlock
 *   table.ChainBatch       on a CARD, the checksum by which a copy proves itself
 *   table.Split, Growth    the split, and the count of splits that follows it
 *   table.Chains, Shard    the level that tells a rank of its old picture
 *
 * One key lives in bucket 0 and moves to bucket 1. Its value has two words and so can tear. A writer adds
 * 1 to it, beside a second writer or a READER. Operations that are posted together take effect word by word,
 * in any order that the fences allow. Overflow buckets and out-of-line entries are left out.
 *
 * passes: PLAIN
 * passes: READER
 * passes: CARD
 * passes: CARD READER
 * fails: READER NO_FENCE_BEFORE_READ
 * fails: READER NO_FENCE_AFTER_READ
 * fails: READER NO_SECOND_LOAD
 * fails: NO_FENCE_AFTER_LOCK
 * fails: NO_FENCE_BEFORE_UNLOCK
 * fails: NO_LEVEL_CHECK
 * fails: CARD READER NO_PROOF_BY_READER
 * fails: CARD NO_PROOF_BY_WRITER
 * fails: CARD NO_VERSION_IN_CHECKSUM
 * fails: CARD NO_FENCE_BEFORE_UNLOCK
 */

#define WRITERS (2 - READER)

/* A bucket's words. TAGS has the level in bit 1, and in bit 0 whether the key is there. */
#define TAGS 0
#define LOW 1
#define HIGH 2
#define CHECKSUM 3
#define DATA (CARD -> 15 : 7)
#define GUARD 16
#define SECOND_GUARD 32

/* A hash without collisions. */
#define HASH(control) (((NO_VERSION_IN_CHECKSUM -> 0 : control / 2) * 4 + copy[TAGS]) * 16 + (copy[TAGS] & 1) * (copy[LOW] * 4 + copy[HIGH]))
#define PROVEN (copy[CHECKSUM] == HASH(seen))
#define IS_STALE (!NO_LEVEL_CHECK && b == 0 && copy[TAGS] & 2)

byte control[2]; /* Twice the version, and 1 more while locked. */
short word[8] = {1, 0, 0, 16, 0, 0, 0, 0};
bit splits;
byte unlocked; /* How many additions have taken effect. No protocol reads it. */
byte ended;

/* Each takes one word that is still to do, once the operations in the mask "after" are done. */
inline get(i, after) {
  atomic { todo & (1 << i) && !(todo & (after)) -> copy[i] = word[4 * b + i]; todo = todo ^ (1 << i) }
}
inline put(i) {
  atomic { todo & (1 << i) -> word[4 * b + i] = copy[i]; todo = todo ^ (1 << i) }
}
inline getAny(after) {
  if :: get(TAGS, after) :: get(LOW, after) :: get(HIGH, after) :: get(CHECKSUM, after) fi
}
inline forget() {
  atomic { copy[TAGS] = 0; copy[LOW] = 0; copy[HIGH] = 0; copy[CHECKSUM] = 0; seen = 0 }
}

/* Leaves an odd number in seen if the lock was taken. */
inline tryLock() {
  todo = GUARD | DATA;
  do
  :: atomic { todo & GUARD -> seen = control[b]; control[b] = seen | 1; todo = todo ^ GUARD }
  :: getAny((CARD || NO_FENCE_AFTER_LOCK -> 0 : GUARD))
  :: todo == 0 -> break
  od;
  todo = (CARD && !NO_PROOF_BY_WRITER && !(seen & 1) && !PROVEN -> DATA : 0);
  do :: getAny(0) :: todo == 0 -> break od
}

inline writeAndUnlock(added) {
  atomic { copy[CHECKSUM] = (CARD -> HASH((seen + 2)) : 0); todo = GUARD | DATA };
  do
  :: put(TAGS) :: put(LOW) :: put(HIGH) :: put(CHECKSUM)
  :: atomic {
       todo == GUARD || (NO_FENCE_BEFORE_UNLOCK && todo & GUARD) ->
       control[b] = seen + 2; unlocked = unlocked + added; todo = todo ^ GUARD
     }
  :: atomic { CARD && !added && todo == GUARD && !splits -> splits = 1 } /* A card's unlock is not awaited. */
  :: todo == 0 -> break
  od
}

active [WRITERS] proctype writer() {
  bit b; byte todo, seen; short copy[4];
  b = splits;
  do
  :: tryLock();
     if
     :: seen & 1 -> forget()
     :: !(seen & 1) && IS_STALE -> control[b] = seen; b = splits; forget()
     :: else -> break
     fi
  od;
  atomic { assert(copy[TAGS] & 1 && copy[LOW] == unlocked && copy[HIGH] == unlocked); copy[LOW]++; copy[HIGH]++ };
  writeAndUnlock(1);
  forget();
  ended++
}

/*
 * Nobody else can reach the sibling yet, so its lock is free and its copy is zeros. The two unlocks
 * follow one fence, so either may come first.
 */
active proctype splitter() {
  bit b; byte todo, seen, parent; short copy[4];
  do :: tryLock(); if :: seen & 1 -> forget() :: else -> break fi od;
  control[1] = 1;
  atomic { parent = seen; copy[TAGS] = copy[TAGS] | 2; copy[CHECKSUM] = (CARD -> HASH(2) : 0); b = 1; todo = DATA };
  do :: put(TAGS) :: put(LOW) :: put(HIGH) :: put(CHECKSUM) :: todo == 0 -> break od;
  atomic { copy[TAGS] = 2; b = 0 };
  if
  :: control[1] = 2; writeAndUnlock(0); splits = 1
  :: writeAndUnlock(0); splits = 1; control[1] = 2
  fi;
  forget();
  ended++
}

active [READER] proctype reader() {
  bit b; byte todo, seen, least; short copy[4];
  atomic { least = unlocked; b = splits };
  do
  :: todo = GUARD | DATA | (CARD || NO_SECOND_LOAD -> 0 : SECOND_GUARD);
     do
     :: atomic { todo & GUARD -> seen = control[b]; todo = todo ^ GUARD }
     :: getAny((CARD || NO_FENCE_BEFORE_READ -> 0 : GUARD))
     :: atomic {
          todo & SECOND_GUARD && !(todo & GUARD) && (NO_FENCE_AFTER_READ || !(todo & DATA)) ->
          seen = (control[b] == seen -> seen : 1); todo = todo ^ SECOND_GUARD
        }
     :: todo == 0 -> break
     od;
     if
     :: seen & 1 || (CARD && !NO_PROOF_BY_READER && !PROVEN) -> forget()
     :: else -> if :: IS_STALE -> b = splits; forget() :: else -> break fi
     fi
  od;
  atomic { assert(copy[TAGS] & 1 && copy[LOW] == copy[HIGH] && least <= copy[LOW] && copy[LOW] <= unlocked); least = 0 };
  forget()
}

/* Both buckets are unlocked and prove themselves, so nobody retries for good. */
active proctype atTheEnd() {
  bit b; byte todo, seen; short copy[4];
  ended == WRITERS + 1;
  assert(splits && word[TAGS] == 2 && word[4 + LOW] == WRITERS && word[4 + HIGH] == WRITERS);
  atomic {
    do
    :: todo = DATA; seen = control[b];
       do :: getAny(0) :: todo == 0 -> break od;
       assert(!(seen & 1) && (!CARD || PROVEN));
       if :: b -> break :: else -> b = 1 fi
    od
  }
}
