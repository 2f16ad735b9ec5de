package io.bcl4j.serialization;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * Spells out the structure of a derived codec, as in {@code Tree(Color{RED, BLACK} color,
 * list<Tree> children)}. A record or an enum is given in full where it first occurs, and by name
 * after that. Checkpoints record the result, so it must never change.
 */
final class FormatName {
  private final StringBuilder text = new StringBuilder();
  private final IdentityHashMap<Codec<?>, String> names = new IdentityHashMap<>();
  private final Map<String, Integer> namesakes = new HashMap<>();

  private FormatName() {}

  static String of(Codec<?> codec) {
    FormatName name = new FormatName();
    name.append(codec);
    return name.text.toString();
  }

  private void append(Codec<?> codec) {
    if (names.containsKey(codec)) {
      text.append(names.get(codec));
    } else if (codec instanceof RecordCodec record) {
      appendRecord(record);
    } else if (codec instanceof EnumCodec enumeration) {
      appendEnum(enumeration);
    } else if (codec instanceof SealedCodec sealed) {
      appendAll(introduce(sealed, sealed.type()) + "[", sealed.codecs(), " | ", "]");
    } else if (codec instanceof ListCodec<?> list) {
      appendAll("list<", List.of(list.element()), "", ">");
    } else if (codec instanceof OptionalCodec<?> optional) {
      appendAll("optional<", List.of(optional.element()), "", ">");
    } else if (codec instanceof SetCodec<?> set) {
      appendAll("set<", List.of(set.map().keys()), "", ">");
    } else if (codec instanceof MapCodec<?, ?> map) {
      appendAll("map<", List.of(map.keys(), map.values()), ", ", ">");
    } else if (codec instanceof ObjectArrayCodec<?> array) {
      append(array.list().element());
      text.append("[]");
    } else if (codec instanceof DeferredCodec deferred) {
      append(deferred.target());
    } else {
      text.append(codec.name());
    }
  }

  private void appendAll(
      String start, List<? extends Codec<?>> codecs, String between, String end) {
    for (int i = 0; i < codecs.size(); i++) {
      text.append(i == 0 ? start : between);
      append(codecs.get(i));
    }
    text.append(end);
  }

  private void appendRecord(RecordCodec record) {
    text.append(introduce(record, record.type())).append('(');
    String separator = "";
    for (Component component : record.components()) {
      text.append(separator);
      append(component.codec());
      text.append(' ').append(component.declaration().getName());
      separator = ", ";
    }
    text.append(')');
  }

  private void appendEnum(EnumCodec enumeration) {
    text.append(introduce(enumeration, enumeration.type())).append('{');
    String separator = "";
    for (Enum<?> constant : enumeration.constants()) {
      text.append(separator).append(constant.name());
      separator = ", ";
    }
    text.append('}');
  }

  /** Names a type {@code Pair}, or {@code Pair#2} if another one has that name already. */
  private String introduce(Codec<?> codec, Class<?> type) {
    String simpleName = type.getSimpleName();
    int number = namesakes.getOrDefault(simpleName, 0) + 1;
    namesakes.put(simpleName, number);
    String name = number == 1 ? simpleName : simpleName + "#" + number;
    names.put(codec, name);
    return name;
  }
}
