package io.bcl4j.bench.operations;

import io.bcl4j.core.Bcl;
import java.util.function.Consumer;

/** Operations that share their containers, a job and a chart. */
public enum Family {
  CORE("Core operations"),
  MAPS("Maps"),
  QUEUES("Queues"),
  OTHERS("Bloom filter, array and exchange");

  private final String title;

  Family(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }

  /** Collective. Makes the containers, and has each operation measured. */
  void forEach(Bcl bcl, int runMillis, Consumer<Operation> measure) {
    switch (this) {
      case CORE -> CoreOperations.forEach(bcl, measure);
      case MAPS -> MapOperations.forEach(bcl, measure);
      case QUEUES -> QueueOperations.forEach(bcl, runMillis, measure);
      case OTHERS -> OtherOperations.forEach(bcl, measure);
    }
  }
}
