package io.bcl4j.core.segment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.spi.JobContext;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrivateSegmentTest {
  @Test
  void aSurvivorRemovesTheFileOfARankThatDiedWhileMappingIt(@TempDir Path folder) {
    InvocationHandler rankZeroOfTwo =
        (job, method, arguments) ->
            switch (method.getName()) {
              case "rank" -> 0;
              case "size" -> 2;
              case "id" -> "job";
              case "segmentSize" -> OptionalLong.of(1 << 20);
              case "setting" ->
                  Optional.of(folder.toString())
                      .filter(_ -> arguments[0].equals(SegmentFolder.SETTING));
              default -> {
                if (arguments[0] instanceof byte[] size && size.length > 0) {
                  yield List.of(size, size);
                }
                new SegmentFolder(folder).createFile((JobContext) job, 1);
                throw new IllegalStateException("rank 1 died");
              }
            };
    JobContext job =
        (JobContext)
            Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {JobContext.class}, rankZeroOfTwo);

    assertThatThrownBy(() -> PrivateSegment.open(job)).hasMessage("rank 1 died");
    assertThat(folder).isEmptyDirectory();
  }
}
