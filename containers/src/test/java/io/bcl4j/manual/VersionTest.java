package io.bcl4j.manual;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.rendezvous.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VersionTest {
  @ParameterizedTest
  @ValueSource(strings = {"pom.xml", "bom/pom.xml", "README.md"})
  void theFirstVersionInAFileIsTheLibrarys(String file) throws IOException {
    String text = Files.readString(Path.of("..", file));

    assertThat(Pattern.compile("<version>(.*?)</version>").matcher(text).results().findFirst())
        .hasValueSatisfying(found -> assertThat(found.group(1)).isEqualTo(Version.CURRENT));
  }
}
