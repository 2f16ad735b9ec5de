package io.bcl4j.bench.peers;

import com.hazelcast.cluster.Member;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.IExecutorService;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.core.Bcl;
import java.io.IOException;
import java.util.concurrent.Callable;

/** Blocking calls from one Hazelcast member to the other. */
public final class HazelcastExecutorJob {
  public static final String CALL = "Hazelcast executor, submit and get";

  /** Hazelcast's own serialization is much faster than Java's. */
  static final class Next
      implements Callable<Integer>, com.hazelcast.nio.serialization.DataSerializable {
    private int number;

    @Override
    public Integer call() {
      return number + 1;
    }

    @Override
    public void writeData(com.hazelcast.nio.ObjectDataOutput out) throws IOException {
      out.writeInt(number);
    }

    @Override
    public void readData(com.hazelcast.nio.ObjectDataInput in) throws IOException {
      number = in.readInt();
    }
  }

  private HazelcastExecutorJob() {}

  /** Takes the calls of a round, and the number of rounds. Three times as many warm up. */
  public static void main(String[] args) throws IOException {
    try (Bcl bcl = Bcl.init()) {
      try {
        HazelcastInstance own = HazelcastJob.join(bcl);
        IExecutorService executor = own.getExecutorService("executor");
        Member other =
            own.getCluster().getMembers().stream()
                .filter(member -> !member.localMember())
                .findAny()
                .orElseThrow();
        int calls = Integer.parseInt(args[0]);
        int rounds = Integer.parseInt(args[1]);
        for (int round = -3 * rounds; round < rounds; round++) {
          Samples.time(
              bcl,
              round < 0,
              CALL,
              calls,
              () -> {
                for (int i = 0; i < calls && bcl.rank() == 0; i++) {
                  Next task = new Next();
                  task.number = i;
                  Samples.check(
                      Samples.await(executor.submitToMember(task, other)) == i + 1, "a result");
                }
              });
        }
      } finally {
        Hazelcast.getAllHazelcastInstances().forEach(m -> m.getLifecycleService().terminate());
      }
    }
  }
}
