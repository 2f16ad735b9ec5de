package io.bcl4j.io.encoding;

import java.io.IOException;

/** The stored bytes are wrong. The message has the place and the cause, but not the file's name. */
final class DamageException extends IOException {
  private static final long serialVersionUID = 1;

  DamageException(long offset, String cause) {
    super("byte " + offset + ": " + cause);
  }
}
