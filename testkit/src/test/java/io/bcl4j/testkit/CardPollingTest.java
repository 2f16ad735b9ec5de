package io.bcl4j.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.spi.Backend;
import io.bcl4j.core.spi.BackendProvider;
import io.bcl4j.core.spi.JobContext;
import io.bcl4j.core.spi.Network;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class CardPollingTest {
  @Test
  void aRankThatWaitsLeavesItsCardAlone() {
    AtomicLong atomics = new AtomicLong();
    BackendProvider card = new CountingBackend(Network.RDMA);
    BackendProvider watched =
        new BackendProvider() {
          @Override
          public String name() {
            return "watched";
          }

          @Override
          public Backend open(JobContext job) {
            Backend inner = card.open(job);
            return (Backend)
                Proxy.newProxyInstance(
                    getClass().getClassLoader(),
                    new Class<?>[] {Backend.class},
                    (_, method, arguments) -> {
                      if (job.rank() == 0
                          && method.getName().equals("atomic")
                          && arguments[0].equals(0)) {
                        atomics.incrementAndGet();
                      }
                      return method.invoke(inner, arguments);
                    });
          }
        };

    Bcl.run(
        2,
        watched,
        bcl -> {
          if (bcl.rank() == 1) {
            Thread.sleep(200);
          }
          long before = atomics.get();
          bcl.barrier();
          assertThat(atomics.get() - before)
              .isLessThan(100); // A wait polls 320 times before it parks.
        });
  }
}
