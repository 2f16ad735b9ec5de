package io.bcl4j.bench.ucx;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Runs {@code ucx_perftest} between two processes. Its server listens on all interfaces, so both
 * run in a network namespace that has only a loopback.
 */
final class Perftest {
  private static final String SCRIPT =
      """
      ip link set lo up || exit
      timeout 120 ucx_perftest -p 13337 >/dev/null &
      until grep -q ':3419 .* 0A ' /proc/net/tcp; do
        kill -0 $! || exit
        sleep 0.05
      done
      timeout 120 ucx_perftest 127.0.0.1 -p 13337 -f -v "$@" || { kill $!; exit 1; }
      wait
      """;

  /** In the last line: iterations, then latency as a percentile, a recent and an overall mean. */
  private static final int OVERALL_MICROS = 3;

  private Perftest() {}

  /** Returns the mean time of one operation, in nanoseconds. */
  static double nanos(Map<String, String> environment, String test, int bytes, int operations)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("unshare", "--map-root-user", "--net"));
    command.addAll(List.of("sh", "-c", SCRIPT, "sh", "-t", test, "-s", String.valueOf(bytes)));
    command.addAll(
        List.of("-n", String.valueOf(operations), "-w", String.valueOf(operations / 10)));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().putAll(environment);
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
    if (process.waitFor() != 0) {
      throw new IOException(
          "ucx_perftest failed. It needs the packages ucx-utils and iproute2, and leave to make a network namespace.\n"
              + output);
    }
    String[] fields = output.substring(output.lastIndexOf('\n') + 1).split(",", -1);
    return 1000 * Double.parseDouble(fields[OVERALL_MICROS]);
  }
}
