package io.bcl4j.containers.support;

import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * One thread's working memory for one container operation, and its mark that it is inside a {@link
 * Gate}. Passes are reused, so an operation allocates nothing.
 */
public class Pass implements AutoCloseable {
  /** A buffer that one large value has blown up beyond this is not kept. */
  protected static final int MOST_BYTES_KEPT = 1 << 20;

  private static final Set<Pass> ALL = Collections.newSetFromMap(new WeakHashMap<>());
  private static final VarHandle GATE;

  static {
    try {
      GATE = MethodHandles.lookup().findVarHandle(Pass.class, "gate", long.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("no field Pass.gate", e);
    }
  }

  /** For decoding. */
  public final ByteReader in = new ByteReader();

  private final long thread = Thread.currentThread().threadId();
  private ByteWriter out = new ByteWriter();
  private byte[] bytes = new byte[64];
  private long gate;

  /** The pass for an operation that a user's function starts inside this one. */
  @Nullable Pass inner;

  /** Makes a pass for the current thread. */
  public Pass() {}

  /** Returns the writer for encoding, emptied. */
  public final ByteWriter out() {
    out.truncate(0);
    return out;
  }

  /** Returns an array of at least that length, with whatever was left in it. */
  public final byte[] bytes(int length) {
    if (length > bytes.length) {
      if (length > MOST_BYTES_KEPT) {
        return new byte[length];
      }
      bytes = new byte[length];
    }
    return bytes;
  }

  /** Lets go of buffers that have become large. */
  public void trim() {
    if (out.array().length > MOST_BYTES_KEPT) {
      out = new ByteWriter();
    }
  }

  /** Returns the pass of operations that have been started inside this one, if any have. */
  public final @Nullable Pass inner() {
    return inner;
  }

  /** Leaves the gate. */
  @Override
  public final void close() {
    GATE.setRelease(this, 0L);
  }

  final boolean isFree() {
    return gate == 0;
  }

  final void mark(long gateId) {
    GATE.setOpaque(this, gateId);
  }

  final boolean isIn(long gateId) {
    return (long) GATE.getVolatile(this) == gateId;
  }

  final boolean isMine() {
    return thread == Thread.currentThread().threadId();
  }

  static <P extends Pass> P register(P pass) {
    synchronized (ALL) {
      ALL.add(pass);
    }
    return pass;
  }

  static List<Pass> all() {
    synchronized (ALL) {
      return new ArrayList<>(ALL);
    }
  }
}
