package io.bcl4j.bench.peers;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.NetworkConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.map.IMap;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Way;
import io.bcl4j.core.Bcl;
import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.UUID;

/** A Hazelcast member in each rank. The ranks' own job only keeps them in step. */
public final class HazelcastJob {
  static final String SET = "Hazelcast set";
  static final String GET = "Hazelcast get";
  static final String SET_ALL = "Hazelcast setAll";

  private static final String LOOPBACK = "127.0.0.1";

  /** What Hazelcast asks for, to run at full speed. */
  private static final String[] OPTIONS = {
    "--add-modules=java.se",
    "--add-exports=java.base/jdk.internal.ref=ALL-UNNAMED",
    "--add-opens=java.base/java.lang=ALL-UNNAMED",
    "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
    "--add-opens=java.management/sun.management=ALL-UNNAMED",
    "--add-opens=jdk.management/com.sun.management.internal=ALL-UNNAMED",
    "--sun-misc-unsafe-memory-access=allow"
  };

  private HazelcastJob() {}

  /** Returns a job of two ranks that may start members. */
  public static LocalJob members(Class<?> main) {
    return Way.SHM.job(main).jvmOptions(OPTIONS).environment("HZ_PHONE_HOME_ENABLED", "false");
  }

  /** Takes the numbers of warm-ups, of rounds, and of each rank's entries. */
  public static void main(String[] args) throws IOException {
    try (Bcl bcl = Bcl.init()) {
      try {
        IMap<Long, Long> map = join(bcl).getMap("map");
        for (int number = -Integer.parseInt(args[0]);
            number < Integer.parseInt(args[1]);
            number++) {
          measure(TcpMapJob.round(bcl, number, Integer.parseInt(args[2])), map);
        }
        bcl.barrier();
      } finally {
        Hazelcast.getAllHazelcastInstances().forEach(m -> m.getLifecycleService().terminate());
      }
    }
  }

  private static void measure(Round round, IMap<Long, Long> map) {
    round.time(SET, () -> TcpMapJob.putOwn(round, map::set));
    round.timeGets(GET, () -> TcpMapJob.getOthers(round, map));
    checkAndClear(round, map);
    Map<Long, Long> own = new HashMap<>();
    TcpMapJob.putOwn(round, own::put);
    for (int fill = 0; fill < TcpMapJob.BULK_FILLS; fill++) {
      round.time(SET_ALL, () -> map.setAll(own));
      round.checkSum(
          TcpMapJob.getOthers(round, map.getAll(new HashSet<>(TcpMapJob.otherKeys(round)))));
      checkAndClear(round, map);
    }
  }

  private static void checkAndClear(Round round, IMap<Long, Long> map) {
    round.checkSize(map.size());
    round.bcl().barrier();
    if (round.own() == 0) {
      map.clear();
    }
  }

  /** Collective. Rank 0 founds the cluster, and then the other joins it. */
  static HazelcastInstance join(Bcl bcl) throws IOException {
    String cluster = bcl.broadcast(0, Codecs.STRING, UUID.randomUUID().toString());
    int port = freePort();
    Config config = config(cluster, port, bcl.broadcast(0, port));
    if (bcl.rank() != 0) {
      bcl.barrier();
    }
    HazelcastInstance member = Hazelcast.newHazelcastInstance(config);
    if (bcl.rank() == 0) {
      bcl.barrier();
    }
    bcl.barrier();
    Samples.check(member.getCluster().getMembers().size() == bcl.size(), "the number of members");
    return member;
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.ofLiteral(LOOPBACK))) {
      return socket.getLocalPort();
    }
  }

  /** By default, Hazelcast reports to its maker, and listens and searches on every network. */
  private static Config config(String cluster, int port, long foundersPort) {
    Config config = new Config().setClusterName(cluster);
    config.setProperty("hazelcast.phone.home.enabled", "false");
    config.setProperty("hazelcast.socket.bind.any", "false");
    config.setProperty("hazelcast.logging.type", "none");
    config.setProperty("hazelcast.wait.seconds.before.join", "0");
    config.getMetricsConfig().setEnabled(false);
    config.getExecutorConfig("executor").setStatisticsEnabled(false);
    config.getMapConfig("map").setBackupCount(0).setStatisticsEnabled(false);

    NetworkConfig network = config.getNetworkConfig().setPort(port).setPortAutoIncrement(false);
    network.getInterfaces().setEnabled(true).addInterface(LOOPBACK);
    JoinConfig join = network.getJoin();
    join.getAutoDetectionConfig().setEnabled(false);
    join.getMulticastConfig().setEnabled(false);
    join.getTcpIpConfig().setEnabled(true).addMember(LOOPBACK + ":" + foundersPort);
    return config;
  }
}
