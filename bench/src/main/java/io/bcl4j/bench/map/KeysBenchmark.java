package io.bcl4j.bench.map;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import java.io.IOException;
import java.util.List;

/** Records of 16 bytes and strings of about 14 as keys, each in a job of its own. */
public final class KeysBenchmark implements Benchmark {
  public KeysBenchmark() {}

  @Override
  public String name() {
    return "keys";
  }

  @Override
  public String summary() {
    return "Records and strings as keys, beside longs";
  }

  @Override
  public void run(Session session) throws IOException {
    for (String kind : List.of(KeysJob.RECORDS, KeysJob.STRINGS)) {
      String prefix = kind + ", ";
      session.job(
          prefix,
          Way.SHM.job(KeysJob.class),
          kind,
          session.choose(1 << 18, 2_000_000),
          session.choose(2, 7));
      boolean records = kind.equals(KeysJob.RECORDS);
      for (String call : List.of("put", "get")) {
        session.atMost(prefix + "DHashMap " + call, records ? 1.5 : 2, prefix + "DLongMap " + call);
      }
      session.atMost(
          prefix + "DHashMap buffered", records ? 1.3 : 1.7, prefix + "DLongMap buffered");
    }
  }
}
