package io.bcl4j.serialization;

import static io.bcl4j.serialization.Encodings.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ByteReaderTest {
  record Empty() {}

  record Tree(List<Tree> children) {}

  @Test
  void staysInsideItsRange() {
    ByteReader in = new ByteReader().reset(hex("ff 0102 03 ffffffff"), 1, 3);
    assertThat(in.readShort()).isEqualTo((short) 0x0201);
    assertThatIllegalArgumentException()
        .isThrownBy(in::readInt)
        .withMessageContaining("4 bytes are needed, but only 1 remain");
    byte[] target = new byte[3];
    in.readBytes(target, 1, 1);
    assertThat(target).containsExactly(0, 3, 0);
    assertThat(in.remaining()).isZero();
    assertThatIndexOutOfBoundsException().isThrownBy(() -> in.reset(target, 2, 2));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> in.readBytes(target, 0, -1));
  }

  @ParameterizedTest
  @CsvSource({
    "02 00, a length is 2",
    "ffffffff07, a length is 2147483647",
    "8180808010 00, a length is 4294967297",
    "8000, shortest form",
    "808080808001, more than 5 bytes",
    "80, only 0 remain"
  })
  void refusesABadLength(String bytes, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(new ByteReader(hex(bytes))::readLength)
        .withMessageContaining(cause);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "01 80",
        "01 c3 a9",
        "02 c361",
        "02 c080",
        "03 e08080",
        "04 f4908080",
        "05 f888808080",
        "01 ff",
        "06 eda0bd edb880"
      })
  void refusesTextThatNoWriterProduces(String bytes) {
    assertThatIllegalArgumentException()
        .isThrownBy(new ByteReader(hex(bytes))::readString)
        .withMessageContaining("not UTF-8");
  }

  @Test
  void aBadLengthAllocatesLittle() {
    ByteWriter out = new ByteWriter();
    for (int level = 0; level < 200; level++) {
      out.writeLength(4_000_000);
    }
    for (int i = 0; i < 4_000_000; i++) {
      out.writeByte((byte) -1);
    }
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    for (Codec<?> codec :
        List.of(
            Codecs.LONGS,
            Codecs.of(long[][].class),
            Codecs.of(Tree.class),
            Codecs.listOf(Codecs.of(Empty.class)))) {
      ByteReader in = new ByteReader().reset(out.array(), 0, out.size());
      long before = threads.getCurrentThreadAllocatedBytes();
      assertThatIllegalArgumentException().isThrownBy(() -> in.read(codec));
      assertThat(threads.getCurrentThreadAllocatedBytes() - before)
          .as(codec.name())
          .isLessThan(out.size());
    }
  }
}
