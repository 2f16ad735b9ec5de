package io.bcl4j.core.kit;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * {@link Gate} relies on something that the JDK does not promise: closing a shared arena is a
 * handshake with every thread, also with those that have never touched it. A JDK that stops doing
 * so fails here.
 */
class GateTest {
  private static final int THREADS = 50;

  private static void log(Path file, String what) throws JMException {
    ManagementFactory.getPlatformMBeanServer()
        .invoke(
            new ObjectName("com.sun.management:type=DiagnosticCommand"),
            "vmLog",
            new Object[] {new String[] {"output=" + file, "what=" + what}},
            new String[] {String[].class.getName()});
  }

  @Test
  void closingAnUnusedSharedArenaMeetsEveryThread(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("log");
    Semaphore end = new Semaphore(0);
    for (int i = 0; i < THREADS; i++) {
      Thread.ofPlatform().daemon().start(end::acquireUninterruptibly);
    }
    log(file, "handshake=info");
    Arena.ofShared().close();
    log(file, "all=off");
    end.release(THREADS);

    Matcher line =
        Pattern.compile("\"CloseScopedMemory\", Targeted threads: (\\d+)")
            .matcher(Files.readString(file));
    assertThat(line.find()).as(Files.readString(file)).isTrue();
    assertThat(Integer.parseInt(line.group(1))).isGreaterThan(THREADS);
  }
}
