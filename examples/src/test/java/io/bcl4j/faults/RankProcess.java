package io.bcl4j.faults;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.faults.Journal.Event;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/**
 * A rank of the campaign. It works until the job fails, or until an order appears in its working
 * folder. It never calls {@code System.exit} after a failure, so a stray thread shows as a hang.
 */
public final class RankProcess {
  /** An empty file, whose name is the order and the rank. */
  enum Order {
    THROW,
    EXIT,
    FINISH;

    Path file(Path folder, int rank) {
      return folder.resolve(Plan.label(this) + "-" + rank);
    }
  }

  private static final Path HERE = Path.of("");

  private final int rank = Integer.parseInt(System.getenv("BCL_RANK"));
  private final Journal journal = Journal.of(HERE, rank);
  private volatile boolean mustThrow;

  private RankProcess() {}

  public static void main(String[] arguments) throws InterruptedException {
    new RankProcess().run();
  }

  private void run() throws InterruptedException {
    Thread.ofPlatform().daemon().start(this::awaitFault);
    journal.write(Event.JOINING, "");
    try (Bcl bcl = Bcl.init()) {
      journal.write(Event.JOINED, "");
      Workload workload =
          new Workload(bcl, this::throwIfTold, HERE.toAbsolutePath().hashCode() >>> 2);
      do {
        workload.round();
      } while (bcl.allReduce(isTold(Order.FINISH) ? 1 : 0, Math::max) == 0);
    } catch (JobFailedException e) {
      journal.write(Event.FAILED, e.failedRank() + " " + e.getMessage());
      throw e;
    } catch (IllegalStateException e) {
      journal.write(Event.HANDLER_THREW, String.valueOf(e.getMessage()));
      throw e;
    }
    journal.write(Event.FINISHED, "");
  }

  private void awaitFault() {
    while (!isTold(Order.THROW)) {
      if (isTold(Order.EXIT)) {
        journal.write(Event.STRUCK, "");
        System.exit(0);
      }
      LockSupport.parkNanos(5_000_000);
    }
    mustThrow = true;
  }

  private boolean isTold(Order order) {
    return Files.exists(order.file(HERE, rank));
  }

  private void throwIfTold() {
    if (mustThrow) {
      mustThrow = false;
      journal.write(Event.STRUCK, "");
      throw new ArithmeticException("the planned fault");
    }
  }
}
