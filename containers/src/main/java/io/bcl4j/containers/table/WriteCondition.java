package io.bcl4j.containers.table;

/** The condition under which a write takes place. */
public enum WriteCondition {
  /** Whatever the key has. */
  ALWAYS,
  /** If the key has no value. */
  ABSENT,
  /** If the key has a value. */
  PRESENT,
  /** If the key's value is {@link Probe#expect}. */
  UNCHANGED
}
