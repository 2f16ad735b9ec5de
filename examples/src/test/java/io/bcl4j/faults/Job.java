package io.bcl4j.faults;

import io.bcl4j.faults.Plan.Fault;
import io.bcl4j.faults.Plan.Stage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** The processes of one run. They are known by their working folder, even as orphans. */
final class Job implements AutoCloseable {
  /** For pauses and cuts. All other faults must be noticed without the heartbeat. */
  static final int HEARTBEAT_SECONDS = 3;

  /** For faults in the start-up, where a rank may die before anybody has heard from it. */
  static final int JOIN_SECONDS = 6;

  private static final String JAVA = System.getProperty("java.home") + "/bin/java";
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  private final Plan plan;
  private final Path folder;
  private final Path scratch;
  private final String network;
  private final Map<Integer, Process> started = new HashMap<>();
  private final Set<Long> pids = new HashSet<>();

  /** Takes an empty folder, and for a cut the network that {@code scripts/hosts.sh} has made. */
  Job(Plan plan, Path folder, String network) throws IOException {
    this.plan = plan;
    this.folder = folder.toRealPath();
    this.scratch = Files.createDirectory(this.folder.resolve("scratch"));
    this.network = network;
  }

  synchronized void start() throws IOException {
    List<String> options =
        List.of(
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-XX:-UsePerfData",
            "--enable-native-access=ALL-UNNAMED",
            "-Djava.io.tmpdir=" + scratch);
    List<String> command = new ArrayList<>(List.of(JAVA, "-cp", CLASS_PATH));
    command.addAll(1, options);
    if (plan.launched()) {
      command.addAll(List.of("io.bcl4j.launcher.Main", "run", "-n", "" + Plan.RANKS));
      options.forEach(option -> command.add("-J" + option));
      command.add(RankProcess.class.getName());
      start(Plan.LAUNCHER, command, Map.of());
      return;
    }
    command.add(RankProcess.class.getName());
    String hub = plan.fault() == Fault.CUT ? "10.0.0.1:7600" : "127.0.0.1:" + freePort();
    Map<String, String> variables = new HashMap<>();
    variables.put("BCL_SIZE", "" + Plan.RANKS);
    variables.put("BCL_RENDEZVOUS", hub);
    variables.put("BCL_SECRET", UUID.randomUUID().toString());
    for (int rank = 0; rank < Plan.RANKS; rank++) {
      variables.put("BCL_RANK", "" + rank);
      start(rank, command, variables);
    }
  }

  private void start(int who, List<String> command, Map<String, String> variables)
      throws IOException {
    ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(command));
    Map<String, String> environment = builder.environment();
    environment.keySet().removeIf(name -> name.startsWith("BCL_"));
    environment.putAll(variables);
    environment.putAll(plan.backend().environment());
    environment.put("BCL_SHM_DIR", scratch.toString());
    environment.put("UCX_POSIX_DIR", scratch.toString());
    environment.put("UCX_NET_DEVICES", plan.fault() == Fault.CUT ? "eth0" : "lo");
    if (plan.fault() == Fault.CUT || plan.fault() == Fault.PAUSE) {
      environment.put("BCL_HEARTBEAT_TIMEOUT", "" + HEARTBEAT_SECONDS);
    } else if (plan.stage() != Stage.WORK) {
      environment.put("BCL_JOIN_TIMEOUT", "" + JOIN_SECONDS);
    }
    if (plan.fault() == Fault.CUT) {
      builder.command().addAll(0, List.of("ip", "netns", "exec", network + "-" + who));
    }
    builder.directory(folder.toFile()).redirectErrorStream(true);
    Process process = builder.redirectOutput(output(who).toFile()).start();
    started.put(who, process);
    pids.add(process.pid());
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  Path output(int who) {
    return folder.resolve(who == Plan.LAUNCHER ? "launcher.out" : "rank-" + who + ".out");
  }

  /** Returns the exit codes of the launcher, or else of the ranks. All must have ended. */
  Map<Integer, Integer> exitCodes() {
    Map<Integer, Integer> codes = new HashMap<>();
    started.forEach((who, process) -> codes.put(who, process.onExit().join().exitValue()));
    return codes;
  }

  /** Returns the process of a rank or of the launcher, once it has started. */
  Optional<ProcessHandle> find(int who) {
    if (started.containsKey(who)) {
      return Optional.of(started.get(who).toHandle());
    }
    return processes().stream().filter(process -> isRank(process, who)).findFirst();
  }

  private static boolean isRank(ProcessHandle process, int rank) {
    try {
      Path environment = Path.of("/proc/" + process.pid() + "/environ");
      return ("\0" + Files.readString(environment, StandardCharsets.ISO_8859_1))
          .contains("\0BCL_RANK=" + rank + "\0");
    } catch (IOException ended) {
      return false;
    }
  }

  synchronized List<ProcessHandle> processes() {
    List<ProcessHandle> alive = ProcessHandle.allProcesses().filter(this::isOurs).toList();
    alive.forEach(process -> pids.add(process.pid()));
    return alive;
  }

  private boolean isOurs(ProcessHandle process) {
    try {
      return Files.readSymbolicLink(Path.of("/proc/" + process.pid() + "/cwd")).equals(folder);
    } catch (IOException endedOrForeign) {
      return false;
    }
  }

  /** Returns the files of the job's shared memory and temporary folder, and its crash reports. */
  List<Path> filesLeft() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files
          .filter(file -> file.startsWith(scratch) || file.toString().contains("hs_err"))
          .filter(file -> !file.equals(scratch))
          .map(folder::relativize)
          .toList();
    }
  }

  /** Returns the ids of the System V segments that the job has made, as UCX does. */
  synchronized List<String> segmentsLeft() throws IOException {
    int id = 1;
    int creator = 4;
    return Files.readAllLines(Path.of("/proc/sysvipc/shm")).stream()
        .skip(1)
        .map(line -> line.strip().split(" +"))
        .filter(columns -> pids.contains(Long.valueOf(columns[creator])))
        .map(columns -> columns[id])
        .toList();
  }

  void setLink(int host, boolean connected) throws IOException {
    String port = "ip -n %s-switch link set port%d ".formatted(network, host);
    execute((port + (connected ? "master switch" : "nomaster")).split(" "));
  }

  static void signal(ProcessHandle process, String name) throws IOException {
    execute("sh", "-c", "kill -" + name + " " + process.pid());
  }

  private static void execute(String... command) throws IOException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(String.join(" ", command) + ": " + output);
    }
  }

  /** Ends what still runs, and frees its segments. */
  @Override
  public synchronized void close() {
    for (List<ProcessHandle> alive = processes(); !alive.isEmpty(); alive = processes()) {
      alive.forEach(ProcessHandle::destroyForcibly);
    }
    try {
      for (String segment : segmentsLeft()) {
        execute("sh", "-c", "ipcrm -m " + segment + " || true"); // It may be going by itself.
      }
      if (plan.fault() == Fault.CUT) {
        setLink(plan.victim(), true);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
