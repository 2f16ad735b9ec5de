package io.bcl4j.serialization;

import static io.bcl4j.serialization.Encodings.decode;
import static io.bcl4j.serialization.Encodings.encode;
import static io.bcl4j.serialization.Encodings.hex;
import static io.bcl4j.serialization.Encodings.roundTrip;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class RecordCodecTest {
  private record Pair<A, B>(A first, B second) {}

  private record Tree(String label, List<Tree> children) {}

  private record Parent(List<Child> children, Child favourite) {}

  private record Child(Parent parent) {}

  private static void assertRefused(Class<?> type, String... words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Codecs.of(type))
        .withMessageContainingAll(words);
  }

  private static Tree chain(int depth) {
    return new Tree("", depth == 1 ? List.of() : List.of(chain(depth - 1)));
  }

  @Test
  void givesTheSameCodecEachTime() {
    assertThat(Codecs.of(long.class)).isSameAs(Codecs.LONG).isSameAs(Codecs.of(Long.class));
    assertThat(Codecs.of(byte[].class)).isSameAs(Codecs.BYTES);
    assertThat(Codecs.of(Tree.class)).isSameAs(Codecs.of(Tree.class));
  }

  @Test
  void readsComponentsInOrder() {
    record Mixed(int a, long b, int c, String d, long e, int f, String g) {}
    Mixed mixed = new Mixed(1, 2, 3, "4", 5, 6, "7");
    assertThat(roundTrip(Codecs.of(Mixed.class), mixed)).isEqualTo(mixed);
  }

  @Test
  void fillsInTypeArguments() {
    record Id<T>(long value) {}
    record Node<T>(T value, List<Node<T>> next) {}
    record Generic(
        Pair<Long, Pair<Id<Thread>, Id<?>>> fixed, Node<String> node, List<? extends Tree> trees) {}
    Generic generic =
        new Generic(
            new Pair<>(1L, new Pair<>(new Id<>(2), new Id<>(3))),
            new Node<>("a", List.of(new Node<>("b", List.of()))),
            List.of(chain(2)));
    assertThat(roundTrip(Codecs.of(Generic.class), generic)).isEqualTo(generic);
  }

  @Test
  @SuppressWarnings("ArrayRecordComponent") // The array is what is tested.
  void makesGenericArraysOfTheRightClass() {
    record Many<T>(T[] values) {}
    record Words(Many<String> words) {}
    Words words = new Words(new Many<>(new String[] {"a"}));
    String[] decoded = roundTrip(Codecs.of(Words.class), words).words().values();
    assertThat(decoded).containsExactly("a");
  }

  @Test
  void decodesThroughTheCanonicalConstructor() {
    record Positive(int value) {
      Positive {
        if (value <= 0) {
          throw new IllegalArgumentException("not positive");
        }
      }
    }
    assertThat(roundTrip(Codecs.of(Positive.class), new Positive(1)).value()).isEqualTo(1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> decode(Codecs.of(Positive.class), hex("00000000")))
        .withMessage("not positive");
  }

  @Test
  void refusesATypeByItsPath() {
    record Item(Pair<String, Queue<String>> tags) {}
    record Order(long id, List<Item> items) {}
    record Concrete(ArrayList<String> names) {}
    record Anything(List<?> things) {}
    assertRefused(Order.class, "Order.items[].tags.second:", "no codec for java.util.Queue");
    assertRefused(Concrete.class, "Concrete.names:", "java.util.ArrayList");
    assertRefused(Anything.class, "Anything.things[]:", "java.lang.Object");
    assertRefused(Thread.class, "no codec for java.lang.Thread");
    assertRefused(void.class, "no codec for void");
    assertRefused(Pair.class, "Pair.first:", "type argument");
    assertRefused(List.class, "Codecs.listOf");
  }

  @Test
  void refusesATypeWithNoFiniteValue() {
    record Link(int value, Link next) {}
    assertRefused(Link.class, "Link.next:", "contains itself");
    assertRefused(Parent.class, "Parent.favourite.parent:", "contains itself");
  }

  @Test
  void refusesTypeArgumentsThatGrowForEver() {
    record Nest<T>(T value, List<Nest<List<T>>> lists, List<Nest<T[]>> arrays) {}
    record Doubling<T>(List<Doubling<Pair<T, T>>> next) {}
    record Root(Nest<String> nest) {}
    assertRefused(Root.class, "Root.nest.", "type arguments");
    assertRefused(Doubling.class, "Doubling.next[]", "type arguments");
  }

  @Test
  void refusesNullByItsField() {
    Codec<Tree> codec = Codecs.of(Tree.class);
    assertThatNullPointerException()
        .isThrownBy(() -> encode(codec, new Tree(null, List.of())))
        .withMessage("cannot encode Tree.label: it is null");
    assertThatNullPointerException()
        .isThrownBy(() -> encode(codec, new Tree("", Arrays.asList(chain(1), null))))
        .withMessage("cannot encode Tree.children: its element 1 is null");
  }

  @Test
  void refusesAListThatChangesMeanwhile() {
    List<Long> growing =
        new CopyOnWriteArrayList<>() {
          @Override
          public int size() {
            int size = super.size();
            add(1L);
            return size;
          }
        };
    assertThatThrownBy(() -> encode(Codecs.listOf(Codecs.LONG), growing))
        .isInstanceOf(ConcurrentModificationException.class);
  }

  @Test
  void nestsUpToTheLimitAlsoAfterARefusal() {
    Codec<Tree> codec = Codecs.of(Tree.class);
    ByteWriter out = new ByteWriter();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> out.write(codec, chain(257)))
        .withMessage("cannot encode Tree: records nest deeper than the limit of 256");
    out.truncate(0);
    out.write(codec, chain(256));

    ByteReader in = new ByteReader(hex("0001".repeat(100_000)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> in.read(codec))
        .withMessage("cannot decode Tree: records nest deeper than the limit of 256");
    Tree deepest = in.reset(out.array(), 0, out.size()).read(codec);
    assertThat(encode(codec, deepest)).isEqualTo(hex("0001".repeat(255) + "0000"));
  }

  @Test
  void refusesAValueThatContainsItself() {
    Tree cycle = new Tree("", new ArrayList<>());
    cycle.children().add(cycle);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> encode(Codecs.of(Tree.class), cycle))
        .withMessageContaining("limit of 256");
  }
}
