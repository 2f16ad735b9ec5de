package io.bcl4j.algorithms;

import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.BackendProvider;
import io.bcl4j.core.spi.Collectives;
import io.bcl4j.core.spi.JobContext;
import io.bcl4j.testkit.CountingBackend;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;

/** A backend for ranks as threads, which counts the collectives that each thread calls. */
final class CollectiveCounter implements BackendProvider {
  private final BackendProvider inner = new CountingBackend();
  private final ThreadLocal<int[]> calls = ThreadLocal.withInitial(() -> new int[1]);

  /** Returns how many collectives some work calls on this rank. */
  int count(Runnable work) {
    int before = calls.get()[0];
    work.run();
    return calls.get()[0] - before;
  }

  @Override
  public String name() {
    return inner.name();
  }

  @Override
  public Backend open(JobContext job) {
    Backend backend = inner.open(job);
    return proxy(
        Backend.class,
        (_, method, arguments) -> {
          Object result = method.invoke(backend, arguments);
          return result instanceof Collectives collectives ? counting(collectives) : result;
        });
  }

  private Collectives counting(Collectives collectives) {
    return proxy(
        Collectives.class,
        (_, method, arguments) -> {
          calls.get()[0]++;
          return method.invoke(collectives, arguments);
        });
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }
}
