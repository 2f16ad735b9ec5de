package io.bcl4j.mpj;

import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.channels.ServerSocketChannel;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The few parts of MPJ Express that the backend uses, in a copy of its own.
 *
 * <p>Only the backend's own threads call MPJ. Its calls block for as long as a peer is silent, and
 * an interrupt in one of them closes a connection.
 */
final class Mpj implements AutoCloseable {
  /** Where a message came from, its tag, and its length. */
  record Envelope(int source, int tag, int length) {}

  private static final int ANY = -2;

  private static final List<String> SOCKET_FIELDS =
      List.of(
          "selector",
          "writableServerChannel",
          "readableServerChannel",
          "writableChannels",
          "readableChannels");

  private final PrivateLoader loader;
  private final Method init;
  private final Method send;
  private final Method recv;
  private final Field world;
  private final Field byteType;
  private final Field source;
  private final Field tag;
  private final Field count;
  private final Field device;
  private final Field reader;
  private final List<Field> sockets = new ArrayList<>();

  /** Loads MPJ, without starting it. */
  Mpj(Installation installation, String listenAddress) {
    loader = new PrivateLoader(installation, listenAddress);
    try {
      Class<?> mpi = loader.loadClass("mpi.MPI");
      Class<?> comm = loader.loadClass("mpi.Comm");
      Class<?> status = loader.loadClass("mpi.Status");
      Class<?> nio = loader.loadClass("xdev.niodev.NIODevice");
      Class<?>[] transfer = {
        Object.class, int.class, int.class, loader.loadClass("mpi.Datatype"), int.class, int.class
      };
      init = mpi.getMethod("Init", String[].class);
      send = comm.getMethod("Send", transfer);
      recv = comm.getMethod("Recv", transfer);
      world = mpi.getField("COMM_WORLD");
      byteType = mpi.getField("BYTE");
      source = status.getField("source");
      tag = status.getField("tag");
      count = status.getField("numEls");
      device = loader.loadClass("mpjdev.javampjdev.MPJDev").getField("dev");
      reader = opened(nio.getDeclaredField("selectorThreadStarter"));
      for (String name : SOCKET_FIELDS) {
        sockets.add(opened(nio.getDeclaredField(name)));
      }
      // Earlier releases lack this, and start by another protocol.
      Method _ = nio.getDeclaredMethod("bindPort", ServerSocketChannel.class);
    } catch (ReflectiveOperationException | LinkageError | IllegalArgumentException e) {
      close();
      throw new IllegalStateException(
          "%s is not MPJ Express 0.44 (%s). Install that release.".formatted(installation.mpj(), e),
          e);
    }
  }

  private static Field opened(Field field) {
    field.setAccessible(true);
    return field;
  }

  /** Calls {@code MPI.Init}. Its threads are daemons if the caller is one. */
  void init(String[] arguments) throws ReflectiveOperationException {
    Thread.currentThread().setContextClassLoader(loader); // Hides the program's log4j settings.
    init.invoke(null, (Object) arguments);
  }

  void send(int rank, int messageTag, byte[] message, int length)
      throws ReflectiveOperationException {
    send.invoke(world.get(null), message, 0, length, byteType.get(null), rank, messageTag);
  }

  /** Waits for the next message from any rank. */
  Envelope receive(byte[] buffer) throws ReflectiveOperationException {
    Object status =
        recv.invoke(world.get(null), buffer, 0, buffer.length, byteType.get(null), ANY, ANY);
    return new Envelope(source.getInt(status), tag.getInt(status), count.getInt(status));
  }

  /**
   * Returns the thread that reads all connections, once there is one. When one of them breaks, it
   * ends without a word, and nothing arrives any more.
   */
  @Nullable Thread reader() {
    return (Thread) ofDevice(reader);
  }

  /** Closes all sockets. Unlike {@code MPI.Finalize}, it needs no peer, and works at any stage. */
  void disconnect() {
    for (Field field : sockets) {
      Object value = ofDevice(field);
      if (value instanceof Collection<?> channels) {
        Stream.of(channels.toArray()).forEach(Mpj::closeQuietly);
      } else {
        closeQuietly(value);
      }
    }
  }

  private @Nullable Object ofDevice(Field field) {
    try {
      Object started = device.get(null);
      return started == null ? null : field.get(started);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Returns what went wrong inside MPJ, which wraps it several times. */
  static String describe(Throwable thrown) {
    Throwable cause = thrown;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return cause.toString();
  }

  /** Lets go of the jars. No thread may be in MPJ any more. */
  @Override
  public void close() {
    closeQuietly(loader);
  }

  private static void closeQuietly(@Nullable Object resource) {
    try {
      if (resource instanceof Closeable closeable) {
        closeable.close();
      }
    } catch (IOException ignored) {
      // Nothing in it is wanted any more.
    }
  }
}
