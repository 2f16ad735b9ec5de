package io.bcl4j.containers.table;

import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;

/** The commonest types of keys and values, which a map encodes without calling their codec. */
enum BuiltInType {
  STRING,
  LONG,
  INT,
  DOUBLE,
  /** Any other type. */
  NONE;

  @SuppressWarnings("ReferenceEquality") // Each of these codecs exists once.
  static BuiltInType of(Codec<?> codec) {
    if (codec == Codecs.STRING) {
      return STRING;
    } else if (codec == Codecs.LONG) {
      return LONG;
    } else if (codec == Codecs.INT) {
      return INT;
    }
    return codec == Codecs.DOUBLE ? DOUBLE : NONE;
  }
}
