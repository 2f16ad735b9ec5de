package io.bcl4j.examples.sequence;

import java.io.IOException;

/** The content of an input is wrong. The message has the place and the cause, but not the name. */
final class DamageException extends IOException {
  private static final long serialVersionUID = 1;

  private DamageException(String message) {
    super(message);
  }

  static DamageException atLine(long line, String cause) {
    return new DamageException("line " + line + ": " + cause);
  }

  static DamageException atByte(long offset, String cause) {
    return new DamageException("byte " + offset + ": " + cause);
  }
}
