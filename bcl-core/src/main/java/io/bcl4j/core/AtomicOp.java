package io.bcl4j.core;

/** An atomic operation on an aligned 64-bit word. Each one fetches the word's previous value. */
public enum AtomicOp {
  /** Leaves the word as it is. */
  LOAD,
  /** Sets the word to the operand. */
  SWAP,
  /** Sets the word to the operand, if it holds the expected value. */
  COMPARE_AND_SWAP,
  /** Adds the operand to the word. */
  ADD,
  /** Sets the word to its bitwise AND with the operand. */
  AND,
  /** Sets the word to its bitwise OR with the operand. */
  OR,
  /** Sets the word to its bitwise XOR with the operand. */
  XOR
}
