package io.bcl4j.containers.support;

import java.util.function.Supplier;

/** Hands each thread its own passes of one kind. */
public final class Passes<P extends Pass> extends ThreadLocal<P> {
  private final Supplier<P> maker;

  /** {@code maker} makes a pass for the thread that calls it. */
  public Passes(Supplier<P> maker) {
    this.maker = maker;
  }

  @Override
  protected P initialValue() {
    return Pass.register(maker.get());
  }

  /** Returns a pass that is in no gate. */
  public P free() {
    P pass = get();
    return pass.isFree() ? pass : freeInside(pass);
  }

  @SuppressWarnings("unchecked") // An inner pass comes from the same maker.
  private P freeInside(Pass outer) {
    Pass pass = outer;
    while (!pass.isFree()) {
      if (pass.inner == null) {
        pass.inner = initialValue();
      }
      pass = pass.inner;
    }
    return (P) pass;
  }
}
