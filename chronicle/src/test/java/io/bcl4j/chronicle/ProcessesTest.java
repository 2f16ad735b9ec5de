package io.bcl4j.chronicle;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.containers.DHashMap;
import io.bcl4j.core.Bcl;
import io.bcl4j.launcher.Main;
import io.bcl4j.launcher.job.LocalJob;
import io.bcl4j.serialization.Codecs;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessesTest {
  private static final Path OPTIONS = Path.of("jvm.options").toAbsolutePath();
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

  @TempDir Path folder;

  public static final class Job {
    private Job() {}

    public static void main(String[] args) {
      try (Bcl bcl = Bcl.init()) {
        // As on another host, the file is out of the other ranks' reach.
        Path file = Path.of(args[0], bcl.rank() == 0 ? "map" : "absent/map");
        var map = DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, 2);
        map.put("rank " + bcl.rank(), 10L + bcl.rank());
        try {
          ChronicleFiles.save(bcl, map, file, String.class, Long.class);
          var back =
              ChronicleFiles.load(bcl, Codecs.STRING, Codecs.LONG, file, String.class, Long.class);
          System.out.println(back.equals(map));
        } catch (IllegalStateException e) {
          System.out.println(e.getMessage());
        }
      }
    }
  }

  @Test
  @Tag("long")
  void aProgramWithoutBcl4jServesWhatAJobSaved() throws Exception {
    assertThat(job().jvmOptions("@" + OPTIONS).run())
        .isEqualTo(new LocalJob.Result(0, "true\ntrue\n", ""));

    String jars =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> !Path.of(entry).startsWith(OPTIONS.getParent().getParent()))
            .filter(entry -> !entry.contains("bcl4j"))
            .collect(Collectors.joining(File.pathSeparator));
    Path out = folder.resolve("out");
    Process server =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                QUICK_START,
                "@" + OPTIONS,
                "-cp",
                jars + File.pathSeparator + "target/test-classes",
                PlainServer.class.getName(),
                folder.resolve("map").toString())
            .redirectErrorStream(true)
            .redirectOutput(out.toFile())
            .start();
    try {
      server.waitFor();
    } finally {
      server.destroyForcibly();
    }
    assertThat(out).hasContent("11 of {rank 0=10, rank 1=11}");
  }

  @Test
  @Tag("long")
  void theManualsExamplesRunWithItsCommand() throws Exception {
    String[] parts = Files.readString(Path.of("../docs/chronicle.md")).split("```(java)?\n", -1);
    Files.writeString(
        folder.resolve("Manual.java"),
        """
        import io.bcl4j.chronicle.*;
        import io.bcl4j.containers.*;
        import io.bcl4j.core.*;
        import io.bcl4j.serialization.*;
        import net.openhft.chronicle.map.*;
        record Place(String name) implements Serializable {}
        void main() throws IOException {
          try (Bcl bcl = Bcl.init()) {
            var counts = DHashMap.create(bcl, Codecs.STRING, Codecs.LONG, 0);
            counts.put("word", 7L);
            %s
            var places = DHashMap.create(bcl, Codecs.LONG, Codecs.of(Place.class), 0);
            Place typicalPlace = new Place("Oslo");
            file = Path.of("places.cm");
            %s
          }
          %s
          IO.println(counts.get("word"));
        }
        """
            .formatted(parts[1], parts[7], parts[3]));
    Process job =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                QUICK_START,
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "run",
                "-n1",
                "-J" + QUICK_START,
                "-J@" + OPTIONS,
                "Manual.java")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();

    assertThat(job.inputReader().lines()).containsExactly("7");
    assertThat(job.waitFor()).isZero();
    assertThat(folder.resolve("places.cm")).exists();
  }

  @Test
  void allRanksNameTheMissingFlags() throws Exception {
    List<String> flags =
        Files.readAllLines(OPTIONS).stream().filter(line -> line.startsWith("--add-")).toList();
    LocalJob.Result result = job().jvmOptions(flags.getFirst()).run();
    assertThat(result.out().lines())
        .hasSize(2)
        .allMatch(
            line -> line.endsWith("-J): " + String.join(" ", flags.subList(1, flags.size()))));
    assertThat(folder).isEmptyDirectory();
  }

  private LocalJob job() {
    return LocalJob.of(Job.class).jvmOptions(QUICK_START).arguments(folder.toString());
  }
}
