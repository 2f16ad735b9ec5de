package io.bcl4j.serialization;

import static io.bcl4j.serialization.Encodings.encode;
import static io.bcl4j.serialization.Encodings.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatIndexOutOfBoundsException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ByteWriterTest {
  /** Writes four bytes, whatever size it declares. */
  record IntCodec(int fixedSize) implements Codec<Integer> {
    @Override
    public void encode(Integer value, ByteWriter out) {
      out.writeInt(value);
    }

    @Override
    public Integer decode(ByteReader in) {
      return in.readInt();
    }
  }

  private final ByteWriter out = new ByteWriter();

  @ParameterizedTest
  @CsvSource({"0, 00", "127, 7f", "128, 8001", "16384, 808001", "2147483647, ffffffff07"})
  void writesLengthsInTheirShortestForm(int length, String bytes) {
    out.writeLength(length);
    assertThat(out.toByteArray()).isEqualTo(hex(bytes));
  }

  @Test
  void growsAtEveryOffset() {
    for (int padding = 0; padding < 140; padding++) {
      ByteWriter writer = new ByteWriter();
      writer.writeBytes(new byte[padding], 0, padding);
      writer.writeLong(-1);
      writer.writeInt(2);
      writer.writeShort((short) 3);
      writer.writeByte((byte) 4);
      assertThat(writer.toByteArray())
          .isEqualTo(hex("00".repeat(padding) + "ffffffffffffffff 02000000 0300 04"));
    }
  }

  @Test
  void truncatingKeepsTheArray() {
    out.writeBytes(hex("00010203"), 1, 3);
    byte[] array = out.array();
    out.truncate(3);
    out.truncate(1);
    out.writeByte((byte) 9);
    assertThat(out.array()).isSameAs(array).startsWith(1, 9);
    assertThat(out.size()).isEqualTo(2);
  }

  @Test
  void aRefusedCallChangesNothing() {
    out.writeByte((byte) 1);
    assertThatIllegalArgumentException().isThrownBy(() -> out.writeLength(-1));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> out.writeBytes(new byte[2], 1, 2));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> out.writeBytes(new byte[2], 1, -1));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> out.truncate(2));
    assertThatIndexOutOfBoundsException().isThrownBy(() -> out.truncate(-1));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> out.claim(Integer.MAX_VALUE))
        .withMessageContainingAll("2147483648 bytes", "limit");
    assertThat(out.toByteArray()).containsExactly(1);
  }

  @Test
  void refusesNull() {
    assertThatNullPointerException()
        .isThrownBy(() -> out.write(Codecs.STRING, null))
        .withMessage("cannot encode null with the codec string");
  }

  @Test
  void holdsACodecToItsFixedSize() {
    assertThat(encode(new IntCodec(4), 1)).hasSize(4);
    assertThatIllegalStateException()
        .isThrownBy(() -> out.write(new IntCodec(8), 1))
        .withMessageContainingAll(IntCodec.class.getName(), "wrote 4 bytes", "is 8");
    assertThatIllegalStateException()
        .isThrownBy(() -> new ByteReader(new byte[8]).read(new IntCodec(0)))
        .withMessageContainingAll(IntCodec.class.getName(), "read 4 bytes", "is 0");
  }
}
