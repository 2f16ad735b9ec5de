package io.bcl4j.ucx;

import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ResequencerTest {
  private record Message(int source, int number, int content) {}

  @Test
  void restoresEachSendersOrderAcrossTheWrap() {
    List<List<Integer>> received = List.of(new ArrayList<>(), new ArrayList<>());
    Resequencer sender = new Resequencer(2, (_, _) -> {});
    Resequencer receiver =
        new Resequencer(
            2, (from, bytes) -> received.get(from).add(bytes.get(JAVA_INT_UNALIGNED, 0)));
    Random random = new Random(1);
    MemorySegment reused = MemorySegment.ofArray(new int[1]);

    for (int first = 0; first < 700; first += 7) {
      List<Message> inFlight = new ArrayList<>();
      for (int content = first; content < first + 7; content++) {
        inFlight.add(new Message(0, sender.numberFor(0), content));
        inFlight.add(new Message(1, sender.numberFor(1), content));
      }
      Collections.shuffle(inFlight, random);
      for (Message message : inFlight) {
        reused.set(JAVA_INT_UNALIGNED, 0, message.content());
        receiver.arrived(message.source(), message.number(), reused);
      }
    }

    List<Integer> inOrder = IntStream.range(0, 700).boxed().toList();
    assertThat(received).containsExactly(inOrder, inOrder);
  }
}
