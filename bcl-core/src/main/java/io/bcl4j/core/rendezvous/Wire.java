package io.bcl4j.core.rendezvous;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.function.LongPredicate;

/**
 * A rank's socket to the hub. A read counts silence in short waits and not by the clock, so that a
 * pause of this process is never taken for the hub's.
 */
final class Wire {
  private final Socket socket;
  private final int stepMillis;

  Wire(Socket socket, int stepMillis) throws IOException {
    this.socket = socket;
    this.stepMillis = stepMillis;
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(stepMillis);
  }

  InetAddress localAddress() {
    return socket.getLocalAddress();
  }

  boolean staysOnThisHost() {
    return localAddress().isLoopbackAddress() || localAddress().equals(socket.getInetAddress());
  }

  void write(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  Frame readFrame(LongPredicate tooLong) throws IOException {
    int length = ByteBuffer.wrap(read(Integer.BYTES, tooLong)).getInt();
    return new Frame(read(Frame.checkLength(length), tooLong));
  }

  /**
   * Reads exactly {@code length} bytes.
   *
   * @param tooLong whether to give up after so many milliseconds of silence
   * @throws SocketTimeoutException if it gives up
   */
  byte[] read(int length, LongPredicate tooLong) throws IOException {
    byte[] bytes = {};
    long silentMillis = 0;
    for (int filled = 0; filled < length; ) {
      try {
        bytes = Frame.withRoom(bytes, filled, length);
        int count = socket.getInputStream().read(bytes, filled, bytes.length - filled);
        if (count < 0) {
          throw new EOFException("it hung up");
        }
        filled += count;
        silentMillis = 0;
      } catch (SocketTimeoutException e) {
        silentMillis += stepMillis;
        if (tooLong.test(silentMillis)) {
          throw e;
        }
      }
    }
    return bytes;
  }

  void close() {
    Sockets.close(socket);
  }
}
