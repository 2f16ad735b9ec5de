package io.bcl4j.containers.support;

import java.util.function.Supplier;

/** Hands each thread its own passes of one kind. */
public final class Passes<P extends Pass> extends ThreadLocal<P> {
  /** The passes of all containers but maps. */
  public static final Passes<Pass> PLAIN = new Passes<>(Pass::new);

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

  /** Returns a pass for work outside any gate. This thread's other operations leave it alone. */
  public P reserve() {
    P pass = free();
    pass.mark(-1);
    return pass;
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
