package io.bcl4j.ucx;

import static io.bcl4j.ucx.Native.call;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.bcl4j.core.AtomicOp;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;

/**
 * The functions of UCX that JUCX lacks or makes slow. Signatures and constants are the same in
 * 1.13.1 and 1.22.0.
 *
 * <p>A {@code ucs_status_t} is one signed byte. An operation returns {@link #DONE}, a negative
 * status, or the address of a request that is still at work.
 */
final class Ucp {
  static final long DONE = 0;
  static final int OK = 0;
  static final int IN_PROGRESS = 1;
  static final int TIMED_OUT = -20;

  /** JUCX has loaded it, so this finds that copy, and the libraries that it needs. */
  private static final SymbolLookup UCP = Native.library("libucp.so.0");

  private static final MemorySegment GET_VERSION = UCP.findOrThrow("ucp_get_version");
  private static final MemorySegment STATUS_STRING = UCP.findOrThrow("ucs_status_string");
  private static final MemorySegment PUSH_LOG = UCP.findOrThrow("ucs_log_push_handler");
  private static final MemorySegment POP_LOG = UCP.findOrThrow("ucs_log_pop_handler");
  private static final MemorySegment PRINT_CONTEXT = UCP.findOrThrow("ucp_context_print_info");
  private static final MemorySegment PRINT_WORKER = UCP.findOrThrow("ucp_worker_print_info");
  private static final MemorySegment CREATE_ENDPOINT = UCP.findOrThrow("ucp_ep_create");
  private static final MemorySegment UNPACK_KEY = UCP.findOrThrow("ucp_ep_rkey_unpack");
  private static final MemorySegment DESTROY_KEY = UCP.findOrThrow("ucp_rkey_destroy");
  private static final MemorySegment PROGRESS = UCP.findOrThrow("ucp_worker_progress");
  private static final MemorySegment ARM = UCP.findOrThrow("ucp_worker_arm");
  private static final MemorySegment SIGNAL = UCP.findOrThrow("ucp_worker_signal");
  private static final MemorySegment PUT = UCP.findOrThrow("ucp_put_nbx");
  private static final MemorySegment GET = UCP.findOrThrow("ucp_get_nbx");
  private static final MemorySegment ATOMIC = UCP.findOrThrow("ucp_atomic_op_nbx");
  private static final MemorySegment FLUSH = UCP.findOrThrow("ucp_ep_flush_nbx");
  private static final MemorySegment SEND = UCP.findOrThrow("ucp_am_send_nbx");
  private static final MemorySegment RECEIVE = UCP.findOrThrow("ucp_worker_set_am_recv_handler");
  private static final MemorySegment CHECK = UCP.findOrThrow("ucp_request_check_status");
  private static final MemorySegment FREE = UCP.findOrThrow("ucp_request_free");

  private Ucp() {}

  static Runtime.Version version() {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment numbers = arena.allocate(JAVA_INT, 3);
      long at = numbers.address();
      call(GET_VERSION, at, at + Integer.BYTES, at + 2 * Integer.BYTES);
      int[] parts = numbers.toArray(JAVA_INT);
      String version = parts[0] + "." + parts[1] + "." + parts[2];
      return Runtime.Version.parse(version.replaceFirst("(\\.0)+$", ""));
    }
  }

  static String describe(long status) {
    return Native.MEMORY.getString(call(STATUS_STRING, status));
  }

  static void pushLogHandler(long handler) {
    call(PUSH_LOG, handler);
  }

  static void popLogHandler() {
    call(POP_LOG, 0);
  }

  static String printContext(long context) {
    return Libc.capture(stream -> call(PRINT_CONTEXT, context, stream, 0));
  }

  static String printWorker(long worker) {
    return Libc.capture(stream -> call(PRINT_WORKER, worker, stream, 0));
  }

  /** Returns a status. */
  static int createEndpoint(long worker, long params, long result) {
    return (byte) call(CREATE_ENDPOINT, worker, params, result);
  }

  /** Returns a status. */
  static int unpackKey(long endpoint, long packed, long result) {
    return (byte) call(UNPACK_KEY, endpoint, packed, result);
  }

  static void destroyKey(long key) {
    call(DESTROY_KEY, key);
  }

  /** Returns whether anything happened. */
  static boolean progress(long worker) {
    return (int) call(PROGRESS, worker) != 0;
  }

  /** Returns whether the next event will make the worker's descriptor readable. */
  static boolean arm(long worker) {
    return (byte) call(ARM, worker) == OK;
  }

  static void signal(long worker) {
    call(SIGNAL, worker);
  }

  static long put(long endpoint, long from, long bytes, long to, long key, long param) {
    return call(PUT, endpoint, from, bytes, to, key, param, 0);
  }

  static long get(long endpoint, long to, long bytes, long from, long key, long param) {
    return call(GET, endpoint, to, bytes, from, key, param, 0);
  }

  /** Puts or gets the caller's memory, whose arena cannot be closed during the call. */
  static long move(
      boolean isPut, long endpoint, MemorySegment here, long there, long key, long param) {
    return call(isPut ? PUT : GET, endpoint, here, here.byteSize(), there, key, param);
  }

  static long atomic(long endpoint, AtomicOp op, long operand, long word, long key, long param) {
    return call(ATOMIC, endpoint, code(op), operand, 1, word, key, param);
  }

  /** Returns a {@code ucp_atomic_op_t}. UCX has no load, so that adds zero. */
  private static int code(AtomicOp op) {
    return switch (op) {
      case LOAD, ADD -> 0;
      case SWAP -> 1;
      case COMPARE_AND_SWAP -> 2;
      case AND -> 3;
      case OR -> 4;
      case XOR -> 5;
    };
  }

  static long flush(long endpoint, long param) {
    return call(FLUSH, endpoint, param, 0);
  }

  static long send(
      long endpoint, int id, long header, long headerBytes, long data, long bytes, long param) {
    return call(SEND, endpoint, id, header, headerBytes, data, bytes, param);
  }

  /** Returns a status. */
  static int setHandler(long worker, long param) {
    return (byte) call(RECEIVE, worker, param, 0);
  }

  static int status(long request) {
    return (byte) call(CHECK, request);
  }

  /** An operation that is still at work goes on. */
  static void free(long request) {
    call(FREE, request);
  }
}
