package io.bcl4j.containers.queue;

import io.bcl4j.containers.support.Action;
import io.bcl4j.containers.support.Elements;
import io.bcl4j.containers.support.Gate;
import io.bcl4j.containers.support.Terms;
import io.bcl4j.core.internal.Words;
import io.bcl4j.serialization.ByteReader;
import io.bcl4j.serialization.ByteWriter;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The way into a queue under one promise, or under none. It turns elements into slots and back. */
public final class QueueAccess<T> {
  private static final int POPS = Action.bits(Action.POP, Action.PEEK);
  private static final int PUSHES = Action.bits(Action.PUSH);

  /** A queue's elements at one instant, and the tickets that they had. */
  public static final class Snapshot<T> {
    private final List<T> elements;
    private final long first;
    private final Ring ring;

    private Snapshot(List<T> elements, long first, Ring ring) {
      this.elements = elements;
      this.first = first;
      this.ring = ring;
    }

    /** Returns the elements, oldest first. */
    public List<T> elements() {
      return elements;
    }
  }

  private final QueueState<T> state;
  private final Elements<T> elements;
  private final Gate gate;
  private final Terms terms;

  /** What a push and a pop rule out by themselves: each other, in a ring without marks. */
  private final int notWithPushes;

  private final int notWithPops;

  // Replaced only while the gate holds everyone back.
  private Ring ring;
  private Protocol protocol;

  QueueAccess(
      QueueState<T> state,
      Elements<T> elements,
      Gate gate,
      Terms terms,
      Ring ring,
      Protocol protocol) {
    this.state = state;
    this.elements = elements;
    this.gate = gate;
    this.terms = terms;
    this.ring = ring;
    this.protocol = protocol;
    this.notWithPushes = ring.marked ? 0 : POPS;
    this.notWithPops = ring.marked ? 0 : PUSHES;
  }

  /** Returns what all views of the queue share. */
  public QueueState<T> state() {
    return state;
  }

  void replace(Ring fresh, Protocol freshProtocol) {
    ring = fresh;
    protocol = freshProtocol;
  }

  private Cargo enter(Action action, int excludes) {
    terms.allow(action, excludes);
    Cargo cargo = gate.enter(Cargo.PASSES.free());
    cargo.trim();
    if (terms.isLocal() && !ring.memory.isLocal(ring.base)) {
      cargo.close();
      throw new UnsupportedOperationException(
          "only the host, rank " + state.host() + ", may use a queue under the promise LOCAL");
    }
    return cargo;
  }

  /** Pushes an element, and returns whether there was room. */
  public boolean offer(T element) {
    try (Cargo cargo = enter(Action.PUSH, notWithPushes)) {
      ByteWriter out = cargo.out();
      int length = elements.encode(element, out);
      if (!elements.inline()) {
        return pushStored(cargo, out.array(), new int[] {length}, 1) == 1;
      }
      cargo.use(out.array());
      return protocol.push(cargo, 1) == 1;
    }
  }

  /** Pushes elements until one does not fit, and returns how many did. */
  public long offerAll(Iterator<? extends T> rest) {
    long pushed = 0;
    try (Cargo cargo = enter(Action.PUSH, notWithPushes)) {
      int most =
          (int) Math.min(Math.min(ring.capacity, Protocol.MOST_MARKED), elements.batchSlots());
      int[] ends = new int[elements.inline() ? 0 : most];
      for (boolean room = true; room && rest.hasNext(); ) {
        ByteWriter out = cargo.out();
        int count = 0;
        for (; count < most && out.size() <= 1 << 20 && rest.hasNext(); count++) {
          elements.encode(rest.next(), out);
          if (!elements.inline()) {
            ends[count] = out.size();
          }
        }
        cargo.use(out.array());
        long done =
            elements.inline()
                ? protocol.push(cargo, count)
                : pushStored(cargo, out.array(), ends, count);
        pushed += done;
        room = done == count;
      }
    }
    return pushed;
  }

  /** Stores elements out of line, pushes their references, and frees those that did not fit. */
  private int pushStored(Cargo cargo, byte[] encoded, int[] ends, int count) {
    byte[] references = cargo.useOwn(count * Long.BYTES);
    int stored = 0;
    int pushed = 0;
    try {
      for (int start = 0; stored < count; start = ends[stored++]) {
        long reference = ring.slabs.store(encoded, start, ends[stored] - start);
        Words.setLong(references, stored * Long.BYTES, reference);
      }
      pushed = (int) protocol.push(cargo, count);
      return pushed;
    } finally {
      for (int i = pushed; i < stored; i++) {
        ring.memory.fence(ring.rank);
        ring.slabs.free(Words.getLong(references, i * Long.BYTES));
      }
    }
  }

  /** Pushes an encoded element into a queue that is being filled and has room. */
  void restore(Cargo cargo, byte[] element) {
    if (elements.inline()) {
      cargo.use(element);
      protocol.push(cargo, 1);
    } else {
      pushStored(cargo, element, new int[] {element.length}, 1);
    }
  }

  /** Pops an element, or returns null. */
  public @Nullable T poll() {
    try (Cargo cargo = enter(Action.POP, notWithPops)) {
      byte[] slots = cargo.useOwn(elements.slotBytes());
      return protocol.pop(cargo, 1) == 0 ? null : unpack(cargo, slots, 0);
    }
  }

  /** Pops up to {@code most} elements, and returns how many. */
  public long drain(long most, Consumer<? super T> sink) {
    long popped = 0;
    try (Cargo cargo = enter(Action.POP, notWithPops)) {
      long batch = Math.min(Math.min(ring.capacity, Protocol.MOST_MARKED), elements.batchSlots());
      for (boolean more = true; more && popped < most; ) {
        int wanted = (int) Math.min(batch, most - popped);
        byte[] slots = cargo.useOwn(wanted * elements.slotBytes());
        long count = protocol.pop(cargo, wanted);
        List<byte[]> stored = new ArrayList<>(); // All blocks are freed before user code can throw.
        for (int i = 0; i < count && !elements.inline(); i++) {
          stored.add(takeStored(slots, i * Long.BYTES));
        }
        for (int i = 0; i < count; i++) {
          sink.accept(
              elements.inline()
                  ? unpack(cargo, slots, i * elements.slotBytes())
                  : decode(stored.get(i)));
          gate.check();
        }
        popped += count;
        more = count == wanted;
      }
    }
    return popped;
  }

  private T unpack(Cargo cargo, byte[] slots, int at) {
    if (elements.inline()) {
      return elements.decode(cargo.in, slots, at, elements.slotBytes());
    }
    return decode(takeStored(slots, at));
  }

  private byte[] takeStored(byte[] slots, int at) {
    long reference = Words.getLong(slots, at);
    byte[] bytes = Elements.fetch(ring.memory, ring.slabs, reference);
    ring.slabs.free(reference);
    return bytes;
  }

  /** Pushes or pops as many elements of a segment as it can, at once, and returns how many. */
  public long transfer(boolean push, MemorySegment segment) {
    long count = elements.count(segment);
    if (!segment.scope().isAlive() || !segment.isAccessibleBy(Thread.currentThread())) {
      throw new IllegalArgumentException("the segment is closed, or confined to another thread");
    } else if (!push && segment.isReadOnly()) {
      throw new IllegalArgumentException("cannot pop into a read-only segment");
    }
    try (Cargo cargo = push ? enter(Action.PUSH, notWithPushes) : enter(Action.POP, notWithPops)) {
      cargo.use(segment);
      long moved = count == 0 ? 0 : push ? protocol.push(cargo, count) : protocol.pop(cargo, count);
      cargo.trim();
      return moved;
    }
  }

  /** Removes the elements that are there now. */
  public void clear() {
    if (elements.inline() && !ring.marked) {
      try (Cargo cargo = enter(Action.POP, notWithPops)) {
        ((Phased) protocol).discard(cargo, Long.MAX_VALUE);
      }
    } else {
      drain(size(), _ -> {});
    }
  }

  /** Returns the number of elements. */
  public long size() {
    try (Cargo cargo = enter(Action.READ, 0)) {
      return new Contents(ring, elements).size(cargo);
    }
  }

  /** Returns up to {@code most} elements from the head on. Poppers make it start again. */
  public List<T> look(long most) {
    try (Cargo cargo = enter(Action.PEEK, 0)) {
      return decodeAll(new Contents(ring, elements).look(cargo, most));
    }
  }

  /** Returns all elements. Poppers wait meanwhile. */
  public Snapshot<T> snapshot() {
    try (Cargo cargo = enter(Action.SEARCH, 0)) {
      List<byte[]> encoded = new ArrayList<>();
      long first = new Contents(ring, elements).snapshot(cargo, encoded);
      return new Snapshot<>(decodeAll(encoded), first, ring);
    }
  }

  /** Removes the first element with the same encoding, and returns whether there was one. */
  public boolean remove(T element) {
    return remove(element, null, 0);
  }

  /** Removes an element of a snapshot, unless it has been popped. Equal ones before it stay. */
  public boolean remove(T element, @Nullable Snapshot<T> seen, int index) {
    byte[] wanted = encode(element);
    try (Cargo cargo = enter(Action.SEARCH, 0)) {
      terms.allow(Action.POP);
      Contents contents = new Contents(ring, elements);
      return (seen == null || !seen.ring.equals(ring))
          ? contents.remove(cargo, wanted, -1, Long.MAX_VALUE)
          : contents.remove(cargo, wanted, seen.first + index, seen.first + seen.elements().size());
    }
  }

  /** Returns the elements as memory, on the host. */
  public MemorySegment inPlace() {
    elements.requireInline();
    try (Cargo _ = enter(Action.IN_PLACE, POPS | PUSHES)) {
      if (!ring.memory.isLocal(ring.base)) {
        throw new IllegalStateException(
            "only the host, rank " + state.host() + ", has the contents");
      }
      return new Contents(ring, elements).inPlace();
    }
  }

  /** Returns an element's bytes. */
  public byte[] encode(T element) {
    ByteWriter out = new ByteWriter();
    elements.encode(element, out);
    return out.toByteArray();
  }

  private List<T> decodeAll(List<byte[]> encoded) {
    return encoded.stream().map(this::decode).toList();
  }

  private T decode(byte[] bytes) {
    return elements.decode(new ByteReader(), bytes, 0, bytes.length);
  }
}
