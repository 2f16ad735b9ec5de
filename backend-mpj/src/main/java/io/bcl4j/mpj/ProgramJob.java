package io.bcl4j.mpj;

import io.bcl4j.core.spi.RunningJob;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Optional;

/**
 * The job of a program that has called {@code MPI.Init} itself.
 *
 * <p>Its few messages travel as those of MPJ's collectives do, where no {@code Recv} on {@code
 * COMM_WORLD} can match them, not even one for any source and tag. MPJ has no public method for
 * that. Its public collectives would do, but could not tell which rank is missing.
 */
final class ProgramJob implements RunningJob {
  /** "bcl4", far from the tags of MPJ's collectives. */
  private static final int TAG = 0x6263_6c34;

  private static final boolean POINT_TO_POINT = false;

  private final Object world;
  private final Object byteType;
  private final int rank;
  private final int size;
  private final Method send;
  private final Method recv;

  private ProgramJob(Class<?> mpi) throws ReflectiveOperationException {
    Class<?> comm = Class.forName("mpi.Comm", true, mpi.getClassLoader());
    Class<?> type = mpi.getField("BYTE").getType();
    Class<?>[] transfer = {
      Object.class, int.class, int.class, type, int.class, int.class, boolean.class
    };
    world = mpi.getField("COMM_WORLD").get(null);
    byteType = mpi.getField("BYTE").get(null);
    rank = (int) comm.getMethod("Rank").invoke(world);
    size = (int) comm.getMethod("Size").invoke(world);
    send = comm.getDeclaredMethod("send", transfer);
    recv = comm.getDeclaredMethod("recv", transfer);
    send.setAccessible(true);
    recv.setAccessible(true);
  }

  /** Returns the job, if MPJ Express is on the class path and has been started. */
  static Optional<RunningJob> find() {
    ClassLoader classPath = ProgramJob.class.getClassLoader();
    try {
      Class<?> _ = Class.forName("mpjdev.MPJDev", false, classPath); // Not another MPI's bindings.
      Class<?> mpi = Class.forName("mpi.MPI", true, classPath);
      boolean started = (boolean) mpi.getMethod("Initialized").invoke(null);
      return started ? Optional.of(new ProgramJob(mpi)) : Optional.empty();
    } catch (ClassNotFoundException | LinkageError absent) {
      return Optional.empty();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("the program's MPJ Express is not release 0.44: " + e, e);
    }
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public void send(int target, byte[] message) throws IOException {
    try {
      send.invoke(world, message, 0, message.length, byteType, target, TAG, POINT_TO_POINT);
    } catch (ReflectiveOperationException e) {
      throw new IOException(Mpj.describe(e), e);
    }
  }

  @Override
  public byte[] receive(int source) throws IOException {
    byte[] buffer = new byte[MAX_MESSAGE_BYTES];
    try {
      Object status =
          recv.invoke(world, buffer, 0, buffer.length, byteType, source, TAG, POINT_TO_POINT);
      return Arrays.copyOf(buffer, status.getClass().getField("numEls").getInt(status));
    } catch (ReflectiveOperationException e) {
      throw new IOException(Mpj.describe(e), e);
    }
  }
}
