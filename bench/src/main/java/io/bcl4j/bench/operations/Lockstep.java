package io.bcl4j.bench.operations;

import com.sun.management.ThreadMXBean;
import io.bcl4j.core.Bcl;
import io.bcl4j.core.GlobalPointer;
import io.bcl4j.serialization.Codecs;
import java.lang.management.ManagementFactory;
import java.util.List;

/**
 * Keeps all ranks at one operation while JMH times it on rank 0. The others make the same calls as
 * fast as they can, until rank 0 tells them the number of its last call. So they neither leave it
 * in peace nor, if the operation is collective, wait for a call that does not come.
 */
final class Lockstep {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final Bcl bcl;
  private final Operation operation;
  private final List<GlobalPointer<Long>> lastCalls;
  private long calls;
  private long allocatedAtStart;
  private double allocatedByCall;
  private double share;

  /** Collective. */
  Lockstep(Bcl bcl, Operation operation) {
    this.bcl = bcl;
    this.operation = operation;
    this.lastCalls = bcl.allAllocate(Codecs.LONG, 1);
  }

  /** Starts a run, on rank 0. */
  void startRun() {
    bcl.broadcast(0, 1);
    prepare();
    allocatedAtStart = THREADS.getTotalThreadAllocatedBytes();
  }

  long call() {
    return operation.call().applyAsLong(calls++);
  }

  /** Ends a run, on rank 0. */
  void endRun() {
    allocatedByCall = (double) (THREADS.getTotalThreadAllocatedBytes() - allocatedAtStart) / calls;
    long last = calls + bcl.size(); // Another rank may be ahead, by being the root of a broadcast.
    lastCalls.forEach(word -> bcl.memory().store(word.address(), last));
    while (calls < last) {
      call();
    }
    finish();
  }

  /** Returns the bytes that all threads of this process allocated for a call of the last run. */
  double allocatedByCall() {
    return allocatedByCall;
  }

  /** Returns this rank's part of all ranks' calls in the last run. */
  double share() {
    return share;
  }

  /** Lets the other ranks go on to the next operation, on rank 0. */
  void dismiss() {
    bcl.broadcast(0, 0);
  }

  /** Takes part in all runs, on any other rank. */
  void follow() {
    while (bcl.broadcast(0, 0) == 1) {
      prepare();
      callUntilTold(lastCalls.get(bcl.rank()).address());
      finish();
    }
  }

  private void callUntilTold(long lastCall) {
    long last = 0;
    while (last == 0 || (operation.collective() && calls < last)) {
      call();
      last = bcl.memory().load(lastCall);
    }
  }

  private void prepare() {
    calls = 0;
    bcl.memory().store(lastCalls.get(bcl.rank()).address(), 0);
    operation.before().run();
    bcl.barrier();
  }

  private void finish() {
    share = (double) calls / bcl.allReduce(calls, Long::sum);
    operation.after().run();
    bcl.barrier();
  }
}
