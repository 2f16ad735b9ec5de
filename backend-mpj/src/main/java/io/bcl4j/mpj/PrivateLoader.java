package io.bcl4j.mpj;

import static java.lang.classfile.MethodTransform.transformingCode;
import static java.lang.constant.ConstantDescs.CD_String;
import static java.lang.constant.ConstantDescs.CD_Throwable;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_void;
import static java.lang.constant.ConstantDescs.INIT_NAME;

import java.io.IOException;
import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeModel;
import java.lang.classfile.CodeTransform;
import java.lang.classfile.MethodModel;
import java.lang.classfile.MethodTransform;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.net.URLClassLoader;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Loads a copy of MPJ Express for one backend alone.
 *
 * <p>MPJ keeps its state in static fields. With a copy of its own, a backend shares no socket, lock
 * or tag with the program's use of MPJ, and starts afresh after any failure.
 *
 * <p>MPJ has no setting for four things that a backend needs, so they are changed as the classes
 * are loaded. How it sends and receives stays as it is.
 */
final class PrivateLoader extends URLClassLoader {
  private static final ClassDesc ERROR = ClassDesc.of("java.lang.Error");
  private static final ClassDesc ADDRESS = ClassDesc.of("java.net.InetAddress");
  private static final ClassDesc ENDPOINT = ClassDesc.of("java.net.InetSocketAddress");
  private static final ClassDesc SOCKET_ADDRESS = ClassDesc.of("java.net.SocketAddress");
  private static final ClassDesc SOCKET = ClassDesc.of("java.net.ServerSocket");
  private static final ClassDesc CHANNEL = ClassDesc.of("java.nio.channels.ServerSocketChannel");

  /** All higher ranks connect at once. */
  private static final int BACKLOG = 4096;

  /** By the names of the class and the method. */
  private final Map<String, Map<String, MethodTransform>> changes;

  /** Makes a loader whose MPJ listens at {@code listenAddress}, a numeric one. */
  PrivateLoader(Installation installation, String listenAddress) {
    super("bcl-mpj", installation.urls(), getPlatformClassLoader());
    changes =
        Map.of(
            "mpi.MPI",
            Map.of("Init", transformingCode(printNoTraces())),
            "xdev.niodev.NIODevice",
            Map.of(
                "init", transformingCode(printNoTraces().andThen(needNoHostName())),
                "bindPort", listenAt(listenAddress)),
            "xdev.niodev.NIORequest",
            Map.of("waitMe", transformingCode(endWaitsOnInterrupt())));
  }

  /**
   * MPJ prints a stack trace and goes on if MPJ_HOME is not set, though it needs nothing from
   * there, and again if the job fails while it starts.
   */
  private static CodeTransform printNoTraces() {
    return replaceCalls("printStackTrace", CodeBuilder::pop);
  }

  /** MPJ looks this host's name up for its log alone, and gives up if DNS does not know it. */
  private static CodeTransform needNoHostName() {
    return replaceCalls(
        "getLocalHost",
        code -> code.invokestatic(ADDRESS, "getLoopbackAddress", MethodTypeDesc.of(ADDRESS)));
  }

  /**
   * Nothing but a message ends a Recv: MPJ prints an interrupt and waits on. This throws it as an
   * Error, since MPJ would print an Exception further up.
   */
  private static CodeTransform endWaitsOnInterrupt() {
    return replaceCalls(
        "printStackTrace",
        code ->
            code.new_(ERROR)
                .dup_x1()
                .swap()
                .invokespecial(ERROR, INIT_NAME, MethodTypeDesc.of(CD_void, CD_Throwable))
                .athrow());
  }

  /**
   * MPJ listens on all interfaces. Its {@code bindPort(channel)} becomes:
   *
   * <pre>
   * channel.socket().bind(new InetSocketAddress(address, 0), BACKLOG);
   * return channel.socket().getLocalPort();
   * </pre>
   */
  private static MethodTransform listenAt(String address) {
    Consumer<CodeBuilder> body =
        code ->
            code.aload(1)
                .invokevirtual(CHANNEL, "socket", MethodTypeDesc.of(SOCKET))
                .dup()
                .new_(ENDPOINT)
                .dup()
                .loadConstant(address)
                .loadConstant(0)
                .invokespecial(ENDPOINT, INIT_NAME, MethodTypeDesc.of(CD_void, CD_String, CD_int))
                .loadConstant(BACKLOG)
                .invokevirtual(SOCKET, "bind", MethodTypeDesc.of(CD_void, SOCKET_ADDRESS, CD_int))
                .invokevirtual(SOCKET, "getLocalPort", MethodTypeDesc.of(CD_int))
                .ireturn();
    return (method, part) -> {
      if (part instanceof CodeModel) {
        method.withCode(body);
      } else {
        method.with(part);
      }
    };
  }

  private static CodeTransform replaceCalls(String callee, Consumer<CodeBuilder> replacement) {
    return (code, element) -> {
      if (element instanceof InvokeInstruction call && call.name().equalsString(callee)) {
        replacement.accept(code);
      } else {
        code.with(element);
      }
    };
  }

  private static ClassTransform inMethods(Map<String, MethodTransform> methods) {
    return (type, member) -> {
      if (member instanceof MethodModel method
          && methods.containsKey(method.methodName().stringValue())) {
        type.transformMethod(method, methods.get(method.methodName().stringValue()));
      } else {
        type.with(member);
      }
    };
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    Map<String, MethodTransform> methods = changes.get(name);
    if (methods == null) {
      return super.findClass(name);
    }
    try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
      if (in == null) {
        throw new ClassNotFoundException(name);
      }
      ClassFile files =
          ClassFile.of(
              ClassFile.ClassHierarchyResolverOption.of(
                  ClassHierarchyResolver.defaultResolver()
                      .orElse(ClassHierarchyResolver.ofResourceParsing(this))));
      ClassModel original = files.parse(in.readAllBytes());
      byte[] changed = files.transformClass(original, inMethods(methods));
      return defineClass(name, changed, 0, changed.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }
}
