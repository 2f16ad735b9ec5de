package io.bcl4j.ucx;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.AtomicOp;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BitwiseTest {
  /** A segment of one word and two spare ones, on which one operation ignores its operand. */
  private static Bitwise over(long[] words, AtomicOp broken) {
    return new Bitwise(
        1,
        2,
        Long.BYTES,
        (_, offset, op, operand, expected) -> {
          int index = (int) offset / Long.BYTES;
          long old = words[index];
          words[index] = result(op, old, op == broken ? old : operand, expected);
          return old;
        });
  }

  private static long result(AtomicOp op, long old, long operand, long expected) {
    return switch (op) {
      case LOAD -> old;
      case SWAP -> operand;
      case COMPARE_AND_SWAP -> old == expected ? operand : old;
      case ADD -> old + operand;
      case AND -> old & operand;
      case OR -> old | operand;
      case XOR -> old ^ operand;
    };
  }

  @ParameterizedTest
  @EnumSource(names = {"AND", "OR", "XOR"})
  void replacesOnlyWhatIsBroken(AtomicOp op) {
    long[] words = {0b0101, 0, 0};
    Bitwise broken = over(words, op);

    assertThat(over(words, null).isBroken(0, op)).isFalse();
    assertThat(broken.isBroken(0, AtomicOp.ADD)).isFalse();
    assertThat(broken.isBroken(0, op)).isTrue();
    assertThat(broken.emulate(0, 0, op, 0b0011)).isEqualTo(0b0101);
    assertThat(words).startsWith(result(op, 0b0101, 0b0011, 0), 0);
  }
}
