package io.bcl4j.bench.tasks;

import io.bcl4j.bench.harness.Benchmark;
import io.bcl4j.bench.harness.Samples;
import io.bcl4j.bench.harness.Session;
import io.bcl4j.bench.harness.Way;
import io.bcl4j.bench.harness.Workshop;
import io.bcl4j.bench.peers.HazelcastExecutorJob;
import io.bcl4j.bench.peers.HazelcastJob;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Calls from one rank to another beside executors, and the tree search beside a plain loop. */
public final class TasksBenchmark implements Benchmark {
  private static final String SEARCH = "tree search, whole process";
  private static final String SERIAL = "serial tree search, whole process";

  public TasksBenchmark() {}

  @Override
  public String name() {
    return "tasks";
  }

  @Override
  public String summary() {
    return "Remote calls and work stealing, beside the JDK's and Hazelcast's executors";
  }

  @Override
  public Set<Way> ways() {
    return Set.of(Way.SHM, Way.UCX_TCP);
  }

  @Override
  public void run(Session session) throws IOException, InterruptedException {
    int calls = session.choose(1000, 5000);
    int rounds = session.choose(2, 9);
    for (Way way : session.picked(Way.SHM, Way.UCX_TCP)) {
      String prefix = way.label() + ", ";
      session.job(prefix, way.job(TasksJob.class), calls, rounds);
      session.atMost(prefix + TasksJob.RUN, 2, prefix + TasksJob.EXECUTE);
      if (way == Way.SHM) {
        session.atMost(prefix + TasksJob.CALL, 2, prefix + TasksJob.SUBMIT);
        searchTree(session);
      } else {
        session.atMost(prefix + TasksJob.CALL, 2.5, prefix + TasksJob.FETCH_ADD);
        session.job("", HazelcastJob.members(HazelcastExecutorJob.class), calls, rounds);
        session.speedUp(
            "TCP call, against Hazelcast", prefix + TasksJob.CALL, HazelcastExecutorJob.CALL, 4);
      }
    }
  }

  /** Both are compiled beforehand. */
  private static void searchTree(Session session) throws IOException, InterruptedException {
    String children = "" + session.choose(20_000, 200_000);
    try (Workshop shop = new Workshop()) {
      String classes = System.getProperty("java.class.path") + File.pathSeparator + ".";
      String source = Workshop.home().resolve("examples/tasks/TreeSearch.java").toString();
      shop.run(
          List.of(Workshop.jdk("javac"), "-proc:none", "-d", ".", "-cp", classes, source),
          Map.of());
      for (int round = 0; round < session.choose(1, 3); round++) {
        Workshop.Run ours =
            shop.run(Workshop.bcl("run -n 2 -cp . TreeSearch " + children), Map.of());
        String nodes = Files.readString(ours.output());
        Workshop.Run serial =
            shop.run(
                List.of(
                    Workshop.jdk("java"), "-cp", classes, SerialSearch.class.getName(), children),
                Map.of());
        Samples.check(nodes.equals(Files.readString(serial.output())), "the number of nodes");
        session.add(SEARCH, "s", ours.seconds());
        session.add(SERIAL, "s", serial.seconds());
      }
    }
    session.atLeast(SERIAL, 1.7, SEARCH);
  }
}
