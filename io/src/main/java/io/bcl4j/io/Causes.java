package io.bcl4j.io;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** Puts the failures of file operations into words. */
final class Causes {
  private Causes() {}

  /** Returns why an operation failed, without the name of the file. */
  static String of(IOException failure) {
    String cause =
        switch (failure) {
          case NoSuchFileException _ -> "no such file or folder";
          case AccessDeniedException _ -> "permission denied";
          case FileSystemException other -> other.getReason();
          default -> failure.getMessage();
        };
    return Objects.requireNonNullElse(cause, failure.toString());
  }
}
