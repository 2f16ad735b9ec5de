package io.bcl4j.serialization;

import static io.bcl4j.serialization.Encodings.decode;
import static io.bcl4j.serialization.Encodings.encode;
import static io.bcl4j.serialization.Encodings.hex;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.dynatrace.hash4j.hashing.Hashing;
import java.lang.module.ModuleFinder;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.spi.ToolProvider;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types that are too large to write out, or that must live in a named module. */
class CompiledTypesTest {
  @TempDir static Path folder;
  private static ClassLoader loader;

  @BeforeAll
  static void compileAModule() throws Exception {
    Path classes = folder.resolve("classes");
    String[] arguments = {
      "-Xlint:-module",
      "-d",
      classes.toString(),
      source(
          "module-info",
          "module app { exports shown; opens open; opens friend to io.bcl4j.serialization; }"),
      source("Point", "package shown; public record Point(int x) {}"),
      source("Friend", "package friend; record Friend(int x) {}"),
      source("Hidden", "package hidden; record Secret(int x) {} enum Mode { ON, OFF }"),
      source("Large", largeTypes())
    };
    assertThat(ToolProvider.findFirst("javac").orElseThrow().run(System.out, System.err, arguments))
        .isZero();
    ModuleFinder finder = ModuleFinder.of(classes, location(Codecs.class), location(Hashing.class));
    ModuleLayer boot = ModuleLayer.boot();
    Set<String> roots = Set.of("app", "io.bcl4j.serialization");
    loader =
        boot.defineModulesWithOneLoader(
                boot.configuration().resolve(finder, ModuleFinder.of(), roots),
                ClassLoader.getPlatformClassLoader())
            .findLoader("app");
  }

  private static String largeTypes() {
    return String.join(
        "\n",
        "package open;",
        "enum Enum256 {" + repeat(256, ",", i -> "C" + i) + "}",
        "enum Enum257 {" + repeat(257, ",", i -> "C" + i) + "}",
        "record Ints250("
            + repeat(250, ",", i -> (i % 2 == 0 ? "int c" : "Integer c") + i)
            + ") {}",
        "record Longs125(" + repeat(125, ",", i -> "long c" + i) + ") {}",
        "record Longs126(" + repeat(126, ",", i -> "long c" + i) + ") {}",
        "record Wide("
            + repeat(249, ",", i -> (i % 2 == 0 ? "byte c" : "short c") + i)
            + ", Wide[] next) {}",
        "record Deep1(byte b) {} record Twice0(long a) {}",
        repeat(256, "\n", i -> "record Deep%s(Deep%s a) {}".formatted(i + 2, i + 1)),
        repeat(28, "\n", i -> "record Twice%s(Twice%s a, Twice%s b) {}".formatted(i + 1, i, i)));
  }

  private static String repeat(int count, String separator, IntFunction<String> part) {
    return IntStream.range(0, count).mapToObj(part).collect(joining(separator));
  }

  private static String source(String name, String text) throws Exception {
    return Files.writeString(folder.resolve(name + ".java"), text).toString();
  }

  private static Path location(Class<?> type) throws Exception {
    return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI());
  }

  private static Codec<?> codec(String type) throws ClassNotFoundException {
    return Codecs.of(loader.loadClass(type));
  }

  private static <T> void assertComesBack(Codec<T> codec, byte[] bytes) {
    assertThat(encode(codec, decode(codec, bytes))).isEqualTo(bytes);
  }

  private static void assertRefused(String type, String... words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> codec(type))
        .withMessageContainingAll(words);
  }

  @Test
  void anEnumTakesASecondByteAbove256Constants() throws Exception {
    assertComesBack(codec("open.Enum256"), hex("ff"));
    assertComesBack(codec("open.Enum257"), hex("0001"));
    assertThat(decode(codec("open.Enum257"), hex("0001"))).hasToString("C256");
  }

  @Test
  void limitsTheWidthOfARecord() throws Exception {
    byte[] bytes = new byte[1000];
    new Random(1).nextBytes(bytes);
    assertComesBack(codec("open.Ints250"), bytes);
    assertComesBack(codec("open.Longs125"), bytes);
    assertRefused("open.Longs126", "Longs126", "more than 250 components");
  }

  @Test
  void limitsTheNestingOfTypes() throws Exception {
    assertComesBack(codec("open.Deep256"), hex("07"));
    assertRefused("open.Deep257", "limit of 256");
  }

  @Test
  void theWidestRecordNestsToTheLimit() throws Exception {
    ByteWriter out = new ByteWriter();
    byte[] components = new byte[125 + 124 * Short.BYTES];
    new Random(2).nextBytes(components);
    for (int below = 255; below >= 0; below--) {
      out.writeBytes(components, 0, components.length);
      out.writeLength(Math.min(below, 1));
    }
    assertComesBack(codec("open.Wide"), out.toByteArray());
  }

  @Test
  void limitsTheFixedSize() throws Exception {
    assertThat(codec("open.Twice27").fixedSize()).isEqualTo(1 << 30);
    assertThat(codec("open.Twice27").name()).hasSizeLessThan(1000);
    assertRefused("open.Twice28", "2147483648 bytes");
  }

  @Test
  void needsNoOpensForExportedRecordsOrForEnums() throws Exception {
    assertComesBack(codec("shown.Point"), hex("01020304"));
    assertComesBack(codec("hidden.Mode"), hex("01"));
  }

  @Test
  void givesTheRemedyForAHiddenRecord() {
    assertRefused("hidden.Secret", "module app", "\"opens hidden;\"");
  }

  @Test
  void worksOnTheModulePath() throws Exception {
    Method of = loader.loadClass(Codecs.class.getName()).getMethod("of", Class.class);
    assertThat(of.invoke(null, loader.loadClass("friend.Friend"))).hasToString("Friend(int x)");
    assertThatThrownBy(() -> of.invoke(null, loader.loadClass("hidden.Secret")))
        .cause()
        .hasMessageContaining("\"opens hidden to io.bcl4j.serialization;\"");
  }
}
