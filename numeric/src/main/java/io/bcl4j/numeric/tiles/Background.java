package io.bcl4j.numeric.tiles;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;

/** Transfers that run on a virtual thread while their caller goes on. */
public final class Background {
  private Background() {}

  public static <T> CompletableFuture<T> start(Supplier<T> transfer) {
    return CompletableFuture.supplyAsync(transfer, Thread::startVirtualThread);
  }

  /** Waits through interrupts, and throws what the transfer has thrown. */
  public static <T> T join(CompletableFuture<T> transfer) {
    try {
      return transfer.join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
