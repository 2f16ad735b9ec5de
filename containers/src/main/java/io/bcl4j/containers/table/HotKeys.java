package io.bcl4j.containers.table;

import io.bcl4j.containers.support.Equality;
import io.bcl4j.serialization.Codecs;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Merges a sender's writes to its frequent keys before they are encoded, for keys and values that
 * cannot change. It has one slot for each hash, and a key that needs the slot sends the old one on.
 * That spares most words of a text all encoding and travel; see the benchmark {@code text}. The
 * channel's lock guards it.
 */
final class HotKeys<K, V> {
  private static final int BITS = 14;

  /** After so many merges of which few have found their key, the slots rest for a while. */
  private static final int TRIAL = 1 << 17;

  private static final int REST = 16 * TRIAL;

  private static final int LONGEST_TEXT = 64;

  private final BiFunction<? super V, ? super V, ? extends @Nullable V> function;
  private final BiConsumer<K, V> sendMerge;

  /** A key and then its value, for each slot. */
  private final @Nullable Object[] slots = new Object[2 << BITS];

  private int used;
  private int tried;
  private int found;
  private int resting;

  HotKeys(
      BiFunction<? super V, ? super V, ? extends @Nullable V> function,
      BiConsumer<K, V> sendMerge) {
    this.function = function;
    this.sendMerge = sendMerge;
  }

  static boolean suits(EntryCodec<?, ?> codec) {
    return Equality.isNatural(codec.keys())
        && List.of(Codecs.LONG, Codecs.INT, Codecs.DOUBLE).contains(codec.values());
  }

  /** Returns whether it has kept a write. If not, it holds no earlier one for the key either. */
  boolean offer(K key, V value, boolean mayKeep) {
    boolean keeps = mayKeep && !(key instanceof String text && text.length() > LONGEST_TEXT);
    if (resting > 0) {
      resting--;
      keeps = false;
    } else if (++tried == TRIAL) {
      resting = found < TRIAL / 4 ? REST : 0;
      tried = found = 0;
    }
    if (!keeps && used == 0) {
      return false;
    }
    int slot = ((key.hashCode() * 0x9E37_79B9) >>> -BITS) << 1;
    if (keeps && key.equals(slots[slot]) && tryMerge(slot, value)) {
      found++;
      return true;
    }
    evict(slot);
    if (keeps) {
      slots[slot] = key;
      slots[slot + 1] = value;
      used++;
    }
    return keeps;
  }

  @SuppressWarnings("unchecked") // Odd slots hold values.
  private boolean tryMerge(int slot, V value) {
    try {
      V merged = function.apply((V) Objects.requireNonNull(slots[slot + 1]), value);
      slots[slot + 1] = merged == null ? slots[slot + 1] : merged;
      return merged != null;
    } catch (
        Throwable leftToTheOwner) { // Both writes go there as they are, and the owner reports it.
      return false;
    }
  }

  @SuppressWarnings("unchecked") // Even slots hold keys.
  private void evict(int slot) {
    Object key = slots[slot];
    if (key != null) {
      sendMerge.accept((K) key, (V) Objects.requireNonNull(slots[slot + 1]));
      slots[slot] = null;
      used--;
    }
  }

  /**
   * Sends the writes of some slots on, from one on, and returns the next; or -1 when none is left.
   */
  int evictSome(int from) {
    int end = Math.min(from + 1024, slots.length);
    for (int slot = from; slot < end && used > 0; slot += 2) {
      evict(slot);
    }
    return used == 0 || end == slots.length ? -1 : end;
  }
}
