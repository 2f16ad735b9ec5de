package io.bcl4j.containers;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FlightRecorderTest {
  @Test
  void showsLongWaitsGrowthAndCheckpoints(@TempDir Path folder) throws IOException {
    try (jdk.jfr.Recording recording = new jdk.jfr.Recording()) {
      recording.start();
      Bcl.run(
          2,
          bcl -> {
            DLongMap map = DLongMap.create(bcl, 1);
            LongStream.range(0, 2000).forEach(key -> map.put(key, 1));
            Thread.sleep(bcl.rank() * 1000L);
            bcl.barrier();
            map.save(folder.resolve("map"));
            DLongMap.load(bcl, folder.resolve("map")).close();
          });
      recording.dump(folder.resolve("recording"));
    }
    Map<String, List<RecordedEvent>> events =
        RecordingFile.readAllEvents(folder.resolve("recording")).stream()
            .collect(Collectors.groupingBy(event -> event.getEventType().getName()));
    assertThat(events.get("io.bcl4j.Wait"))
        .anyMatch(
            wait ->
                wait.getInt("rank") == 0 && wait.getStackTrace().toString().contains("RankTeam"));
    assertThat(events.get("io.bcl4j.Growth"))
        .anyMatch(growth -> growth.getString("container").contains("DLongMap"));
    assertThat(events.get("io.bcl4j.Checkpoint"))
        .extracting(event -> event.getString("call"))
        .containsExactlyInAnyOrder("save", "save", "load", "load");
  }
}
