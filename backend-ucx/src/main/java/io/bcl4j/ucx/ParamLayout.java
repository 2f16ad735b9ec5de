package io.bcl4j.ucx;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * The structs of {@code ucp.h} that are built here and not by JUCX. Offsets and bits are the same
 * in UCX 1.13.1 and 1.22.0. UCX reads only the fields that a struct's mask names, and only during
 * the call.
 *
 * <pre>
 * ucp_request_param_t         ucp_am_handler_param_t     ucp_ep_params_t
 *  0 op_attr_mask  32 bits     0 field_mask               0 field_mask
 *  4 flags         32 bits     8 id       32 bits         8 address
 * 24 datatype                 12 flags    32 bits        16 err_mode  32 bits
 * 40 reply_buffer             16 cb                      24 err_handler.cb
 *                                                        32 err_handler.arg
 * </pre>
 */
final class ParamLayout {
  /** More than any of them: the largest has 104 bytes. */
  private static final long BYTES = 256;

  private static final long OP_ATTR_MASK = 0;
  private static final long FLAGS = 4;
  private static final long DATATYPE = 24;
  private static final long REPLY_BUFFER = 40;
  private static final int HAS_DATATYPE = 8;
  private static final int HAS_FLAGS = 16;
  private static final int HAS_REPLY_BUFFER = 32;

  /** {@code ucp_dt_make_contig(8)}. */
  private static final long ONE_WORD = 64;

  private static final int AM_SEND_FLAG_EAGER = 2;

  private static final long HANDLER_FIELD_MASK = 0;
  private static final long HANDLER_ID = 8;
  private static final long HANDLER_FLAGS = 12;
  private static final long HANDLER_CALLBACK = 16;
  private static final long HAS_ID_FLAGS_AND_CALLBACK = 1 | 2 | 4;
  private static final int AM_FLAG_WHOLE_MSG = 1;

  private static final long ENDPOINT_FIELD_MASK = 0;
  private static final long ENDPOINT_ADDRESS = 8;
  private static final long ENDPOINT_ERROR_MODE = 16;
  private static final long ENDPOINT_ERROR_CALLBACK = 24;
  private static final long ENDPOINT_ERROR_ARGUMENT = 32;
  private static final long HAS_ADDRESS_ERROR_MODE_AND_HANDLER = 1 | 2 | 4;
  private static final int ERROR_MODE_NONE = 0;
  private static final int ERROR_MODE_PEER = 1;

  private ParamLayout() {}

  /** Returns the parameters of a put, get or flush. */
  static long none(Arena arena) {
    return allocate(arena).address();
  }

  /** Returns the parameters of a fetching atomic, which need {@link #setReplyBuffer} each time. */
  static long atomic(Arena arena) {
    MemorySegment param = allocate(arena);
    param.set(JAVA_INT, OP_ATTR_MASK, HAS_DATATYPE | HAS_REPLY_BUFFER);
    param.set(JAVA_LONG, DATATYPE, ONE_WORD);
    return param.address();
  }

  static void setReplyBuffer(long atomic, long address) {
    Native.MEMORY.set(JAVA_LONG, atomic + REPLY_BUFFER, address);
  }

  /** Returns the parameters of an active message that brings its data along, however long. */
  static long eager(Arena arena) {
    MemorySegment param = allocate(arena);
    param.set(JAVA_INT, OP_ATTR_MASK, HAS_FLAGS);
    param.set(JAVA_INT, FLAGS, AM_SEND_FLAG_EAGER);
    return param.address();
  }

  /** Returns the parameters of a handler that is called once for each whole message. */
  static long handler(Arena arena, int id, long callback) {
    MemorySegment param = allocate(arena);
    param.set(JAVA_LONG, HANDLER_FIELD_MASK, HAS_ID_FLAGS_AND_CALLBACK);
    param.set(JAVA_INT, HANDLER_ID, id);
    param.set(JAVA_INT, HANDLER_FLAGS, AM_FLAG_WHOLE_MSG);
    param.set(JAVA_LONG, HANDLER_CALLBACK, callback);
    return param.address();
  }

  /** Returns the parameters of an endpoint to the worker that has that address. */
  static long endpoint(Arena arena, long address, boolean watchPeer, long onError, long argument) {
    MemorySegment param = allocate(arena);
    param.set(JAVA_LONG, ENDPOINT_FIELD_MASK, HAS_ADDRESS_ERROR_MODE_AND_HANDLER);
    param.set(JAVA_LONG, ENDPOINT_ADDRESS, address);
    param.set(JAVA_INT, ENDPOINT_ERROR_MODE, watchPeer ? ERROR_MODE_PEER : ERROR_MODE_NONE);
    param.set(JAVA_LONG, ENDPOINT_ERROR_CALLBACK, onError);
    param.set(JAVA_LONG, ENDPOINT_ERROR_ARGUMENT, argument);
    return param.address();
  }

  private static MemorySegment allocate(Arena arena) {
    return arena.allocate(BYTES, Long.BYTES);
  }
}
