package io.bcl4j.mpj;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InstallationTest {
  private static final ClassLoader EMPTY = ClassLoader.getPlatformClassLoader();

  @TempDir Path folder;

  private URI touch(String name) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.createFile(file).toFile().toURI();
  }

  private Installation find(ClassLoader classPath, String home) {
    return Installation.find(
        classPath, home == null ? null : folder.resolve(home).toString(), folder.resolve("share"));
  }

  @Test
  void prefersTheClassPathToTheHomeToDebian() throws IOException {
    Installation debian =
        new Installation(touch("share/mpj/lib/mpj.jar"), touch("share/java/log4j-1.2.jar"));
    Installation home =
        new Installation(touch("my home/lib/mpj.jar"), touch("my home/lib/log4j-1.2.11.jar"));
    touch("my classes/xdev/niodev/NIODevice.class");
    URI classes = folder.resolve("my classes").toFile().toURI();

    assertThat(find(EMPTY, null)).isEqualTo(debian);
    assertThat(find(EMPTY, "my home")).isEqualTo(home);
    try (URLClassLoader classPath = new URLClassLoader(new URL[] {classes.toURL()}, EMPTY)) {
      assertThat(find(classPath, "my home")).isEqualTo(new Installation(classes, home.log4j()));
    }
  }

  @Test
  void namesTheRemedyForWhatIsMissing() throws IOException {
    assertThatThrownBy(() -> find(EMPTY, null)).hasMessageContainingAll("libmpj-java", "MPJ_HOME");
    touch("share/mpj/lib/mpj.jar");
    assertThatThrownBy(() -> find(EMPTY, null)).hasMessageContaining("liblog4j1.2-java");
    assertThatThrownBy(() -> find(EMPTY, "typo"))
        .hasMessageStartingWith("there is no mpj.jar in " + folder.resolve("typo/lib"));
  }

  @Test
  void refusesAJarThatIsNotMpj() throws IOException {
    Installation empty = new Installation(touch("mpj.jar"), touch("log4j.jar"));
    assertThatThrownBy(() -> new Mpj(empty, "127.0.0.1"))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("mpj.jar is not MPJ Express 0.44");
  }
}
