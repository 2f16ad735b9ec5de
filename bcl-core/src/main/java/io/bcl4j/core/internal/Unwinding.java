package io.bcl4j.core.internal;

import java.io.IOException;
import java.io.InputStream;
import java.lang.StackWalker.StackFrame;
import java.lang.classfile.ClassFile;
import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeModel;
import java.lang.classfile.Instruction;
import java.lang.classfile.Label;
import java.lang.classfile.MethodModel;
import java.lang.classfile.Opcode;
import java.lang.classfile.attribute.CodeAttribute;
import java.lang.classfile.instruction.BranchInstruction;
import java.lang.classfile.instruction.LabelTarget;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Notices that a rank waits in a collective {@code close()} with an exception on its way out.
 *
 * <p>When the body of {@code try (Bcl bcl = Bcl.init())} throws, {@code close()} runs before anyone
 * sees the exception, and Java does not tell it why. It would wait for ranks that may be waiting
 * for this one. So after a while it looks at its call site: the copy of {@code close()} that javac
 * emits for the exceptional path of a {@code try} is followed by a rethrow. If the class file
 * cannot be read, the wait simply goes on.
 *
 * <p>A rank that closes less than the job may catch the exception and carry on. So there the wait
 * also goes on if any {@code catch} clause of the program encloses the call.
 */
final class Unwinding {
  /** Time for the other ranks to follow, in case all have thrown. */
  private static final long GRACE_NANOS = 1_000_000_000;

  private final Membership job;
  private final boolean closesJob;
  private boolean checked;

  Unwinding(Membership job, boolean closesJob) {
    this.job = job;
    this.closesJob = closesJob;
  }

  void restart() {
    checked = false;
  }

  /** Fails the job if this thread has waited long, inside a {@code close()} that is unwinding. */
  void check(long waitedNanos) {
    if (!checked && waitedNanos > GRACE_NANOS) {
      checked = true;
      failIfUnwinding(closesJob);
    }
  }

  /** Takes the blame for a call that differs from another rank's, if an exception has caused it. */
  void checkAfterMismatch() {
    failIfUnwinding(true);
  }

  private void failIfUnwinding(boolean evenIfCaught) {
    if (isClosingAfterException(evenIfCaught)) {
      throw job.fail(job.rank(), "threw an exception, and the other ranks did not");
    }
  }

  private static boolean isClosingAfterException(boolean evenIfCaught) {
    List<StackFrame> frames =
        StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
            .walk(stack -> stack.toList());
    for (int i = 1; i < frames.size(); i++) {
      if (frames.get(i - 1).getMethodName().equals("close") && rethrowsNext(frames.get(i))) {
        return evenIfCaught || frames.stream().skip(i).noneMatch(Unwinding::mayCatch);
      }
    }
    return false;
  }

  /** A {@code try} with resources catches Throwable, and a {@code finally} has no type. */
  private static boolean mayCatch(StackFrame frame) {
    String owner = frame.getClassName();
    if (Stream.of("java.", "jdk.", "com.sun.", "io.bcl4j.core.", "io.bcl4j.launcher.rank.")
            .anyMatch(owner::startsWith)
        || !(codeOf(frame).orElse(null) instanceof CodeAttribute code)) {
      return false;
    }
    int at = frame.getByteCodeIndex();
    return code.exceptionHandlers().stream()
        .filter(
            handler ->
                code.labelToBci(handler.tryStart()) <= at && at < code.labelToBci(handler.tryEnd()))
        .flatMap(handler -> handler.catchType().stream())
        .anyMatch(type -> !type.asInternalName().equals("java/lang/Throwable"));
  }

  private static boolean rethrowsNext(StackFrame frame) {
    List<CodeElement> code = codeOf(frame).map(CodeModel::elementList).orElse(List.of());
    int index = 0;
    Label skipTo = null;
    for (CodeElement element : code) {
      if (element instanceof LabelTarget target && target.label().equals(skipTo)) {
        skipTo = null;
      } else if (element instanceof Instruction instruction) {
        boolean runsNext = index > frame.getByteCodeIndex() && skipTo == null;
        index += instruction.sizeInBytes();
        if (!runsNext || instruction.opcode().kind() == Opcode.Kind.LOAD) {
          continue;
        }
        if (instruction instanceof BranchInstruction jump && jump.opcode() == Opcode.GOTO) {
          skipTo = jump.target();
        } else {
          return instruction.opcode() == Opcode.ATHROW;
        }
      }
    }
    return false;
  }

  private static Optional<CodeModel> codeOf(StackFrame frame) {
    String resource = "/" + frame.getClassName().replace('.', '/') + ".class";
    try (InputStream in = frame.getDeclaringClass().getResourceAsStream(resource)) {
      if (in != null) {
        for (MethodModel method : ClassFile.of().parse(in.readAllBytes()).methods()) {
          if (method.methodName().equalsString(frame.getMethodName())
              && method.methodType().equalsString(frame.getDescriptor())) {
            return method.code();
          }
        }
      }
      return Optional.empty();
    } catch (IOException | IllegalArgumentException unreadable) {
      return Optional.empty();
    }
  }
}
