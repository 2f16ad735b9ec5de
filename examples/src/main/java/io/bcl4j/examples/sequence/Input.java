package io.bcl4j.examples.sequence;

import io.bcl4j.core.Team;
import io.bcl4j.examples.cli.CommandException;
import io.bcl4j.serialization.Codec;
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

/**
 * One of the inputs, and which ranks can read it.
 *
 * @param index its place on the command line
 * @param size its bytes as stored, or 0 for a stream
 * @param fingerprint a hash of its first bytes, to tell it from a namesake on another host
 */
record Input(int index, String name, Access access, long size, int fingerprint) {
  private static final String STANDARD_INPUT = "-";
  private static final Codec<Input> CODEC = Codecs.of(Input.class);

  enum Access {
    /** Standard input or a pipe: rank 0 can read it, once. */
    STREAM,
    /** A file that some rank does not see as rank 0 does. */
    RANK_ZERO,
    /** Any rank can read it, but only from its start. */
    WHOLE,
    /** Any rank can read any part of it. */
    SLICED
  }

  /** Collective. Looks at every input, so that a mistyped name is found before any work. */
  static List<Input> findAll(Team team, List<String> names) throws CommandException {
    List<Input> inputs = new ArrayList<>();
    Refusal refusal = Refusal.NONE;
    long[] strangers = new long[names.size()];
    for (int index = 0; index < names.size(); index++) {
      Input own = new Input(index, names.get(index), Access.STREAM, 0, 0);
      try {
        own = own.examine();
      } catch (IOException e) {
        refusal = team.rank() == 0 ? refusal.orEarlier(Refusal.of(own, e)) : refusal;
      }
      Input first = team.broadcast(0, CODEC, own);
      strangers[index] = first.equals(own) ? 0 : 1;
      inputs.add(first);
    }
    refusal.throwEarliest(team);
    long[] disputed = team.allReduce(strangers, Long::sum);
    return inputs.stream().map(in -> disputed[in.index] > 0 ? in.forRankZero() : in).toList();
  }

  private Input examine() throws IOException {
    if (name.equals(STANDARD_INPUT)) {
      return this;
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
      boolean plain = Encoding.of(head) == Encoding.PLAIN && file.size() > 0;
      return new Input(
          index, name, plain ? Access.SLICED : Access.WHOLE, file.size(), Arrays.hashCode(head));
    }
  }

  private Input forRankZero() {
    return access == Access.STREAM ? this : new Input(index, name, Access.RANK_ZERO, size, 0);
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
    return new BlockStream(() -> {}) {
      @Override
      int readSome(byte[] into, int from, int length) throws IOException {
        return System.in.read(into, from, length);
      }
    };
  }

  String displayName() {
    return name.equals(STANDARD_INPUT) ? "standard input" : name;
  }
}
