package io.bcl4j.testkit.internal;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Where a test runs; see {@link io.bcl4j.testkit.RunOn}. */
record Setup(String backend, boolean jvms, Map<String, String> environment, int ranks) {
  static Setup parse(String text, int ranks) {
    List<String> words = List.of(text.strip().split("\\s+"));
    boolean jvms = words.size() > 1 && words.get(1).equals("jvms");
    Map<String, String> environment = new TreeMap<>();
    for (String word : words.subList(jvms ? 2 : 1, words.size())) {
      int equals = word.indexOf('=');
      if (!jvms || equals < 1) {
        throw new IllegalArgumentException(
            "the set-up '%s' must be BACKEND, or BACKEND jvms NAME=value ..., but has '%s'"
                .formatted(text, word));
      }
      environment.put(word.substring(0, equals), word.substring(equals + 1));
    }
    return new Setup(words.getFirst(), jvms, environment, ranks);
  }
}
