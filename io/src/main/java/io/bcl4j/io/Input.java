package io.bcl4j.io;

import io.bcl4j.core.Team;
import io.bcl4j.core.kit.Agreement;
import io.bcl4j.io.encoding.Bgzip;
import io.bcl4j.io.encoding.BlockStream;
import io.bcl4j.io.encoding.Encoding;
import io.bcl4j.serialization.Codecs;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * One of the inputs, and which ranks can read it.
 *
 * @param index its place on the command line
 * @param size its bytes as stored, or 0 for a stream
 * @param fingerprint a hash of its first bytes, to tell it from a namesake on another host
 */
@SuppressWarnings("EnumOrdinal") // Ordinals only travel between the ranks of one job.
record Input(int index, String name, Access access, long size, int fingerprint) {
  private static final String STANDARD_INPUT = "-";

  /** The ranks compare this many numbers for each input: access, size and fingerprint. */
  private static final int WORDS = 3;

  private static final long DISPUTED = Long.MIN_VALUE;

  enum Access {
    /** Standard input or a pipe: rank 0 can read it, once. */
    STREAM,
    /** A file that some rank does not see as rank 0 does. */
    RANK_ZERO,
    /** Any rank can read it, but only from its start. */
    WHOLE,
    /** Any rank can read any part of it. */
    PLAIN,
    /** Any rank can unpack any of its members. */
    BGZIP
  }

  /** Collective. Looks at every input, so that a mistyped name is found before any work. */
  static List<Input> findAll(Team team, List<String> names) throws IOException {
    Agreement.same(team, names.size() + " inputs");
    long[] own = new long[names.size() * WORDS];
    EarliestError refusal = new EarliestError();
    for (int index = 0; index < names.size(); index++) {
      Input input = new Input(index, names.get(index), Access.STREAM, 0, 0);
      try {
        input.examine().writeTo(own);
      } catch (IOException e) {
        if (team.rank() == 0) {
          refusal.note(input, 0, e);
        }
      }
    }
    refusal.throwEarliest(team);

    long[] first = team.broadcast(0, Codecs.LONGS, own);
    long[] agreed = team.allReduce(own, (a, b) -> a == b ? a : DISPUTED);
    List<Input> inputs = new ArrayList<>();
    for (int index = 0; index < names.size(); index++) {
      int at = index * WORDS;
      Access access = Access.values()[(int) first[at]];
      if (access != Access.STREAM
          && !Arrays.equals(first, at, at + WORDS, agreed, at, at + WORDS)) {
        access = Access.RANK_ZERO;
      }
      inputs.add(new Input(index, names.get(index), access, first[at + 1], (int) first[at + 2]));
    }
    return inputs;
  }

  /** Returns the same input, to be read only from its start. */
  Input unsliced() {
    return access == Access.PLAIN || access == Access.BGZIP
        ? new Input(index, name, Access.WHOLE, size, fingerprint)
        : this;
  }

  private void writeTo(long[] words) {
    System.arraycopy(
        new long[] {access.ordinal(), size, fingerprint}, 0, words, index * WORDS, WORDS);
  }

  private Input examine() throws IOException {
    if (name.equals(STANDARD_INPUT)) {
      return this;
    }
    if (name.isEmpty()) {
      throw new IOException("the name of an input is empty");
    }
    BasicFileAttributes file = Files.readAttributes(path(), BasicFileAttributes.class);
    if (file.isDirectory()) {
      throw new IOException("is a folder. Name the files in it");
    }
    if (!file.isRegularFile()) {
      return this; // Even opening a pipe would take something from its real reader.
    }
    try (InputStream in = Files.newInputStream(path())) {
      byte[] head = in.readNBytes(Encoding.HEAD_BYTES);
      Access found =
          Encoding.isPlain(head) && file.size() > 0
              ? Access.PLAIN
              : Bgzip.firstMember(head) == 0 && isPlainInside() ? Access.BGZIP : Access.WHOLE;
      return new Input(index, name, found, file.size(), Arrays.hashCode(head));
    }
  }

  private boolean isPlainInside() {
    try (InputStream text = Bgzip.unpack(Files.newInputStream(path()), true)) {
      return Encoding.isPlain(text.readNBytes(Encoding.HEAD_BYTES));
    } catch (IOException foundAgainWhenItIsRead) {
      return false;
    }
  }

  /** Returns what two names of one pipe have in common. */
  Object identity() {
    try {
      Path file = name.equals(STANDARD_INPUT) ? Path.of("/dev/stdin") : path();
      return Objects.requireNonNullElse(
          Files.readAttributes(file, BasicFileAttributes.class).fileKey(), name);
    } catch (IOException e) {
      return name;
    }
  }

  Path path() throws IOException {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new IOException("is not a file name in this locale. Try LC_ALL=C.UTF-8", e);
    }
  }

  /** Opens the bytes as they are stored. */
  InputStream open() throws IOException {
    if (!name.equals(STANDARD_INPUT)) {
      return access == Access.STREAM ? new FileInputStream(name) : Files.newInputStream(path());
    }
    return BlockStream.counting(System.in, _ -> {});
  }

  String displayName() {
    return switch (name) {
      case STANDARD_INPUT -> "standard input";
      case "" -> "''";
      default -> name;
    };
  }
}
