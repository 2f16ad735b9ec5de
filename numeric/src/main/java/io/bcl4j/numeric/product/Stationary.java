package io.bcl4j.numeric.product;

/** The matrix of C = AB whose tiles stay put: their owners do the work. */
public enum Stationary {
  A,
  B,
  C;

  /** Returns the largest, of three sizes in one unit. */
  public static Stationary largest(double a, double b, double c) {
    return c >= Math.max(a, b) ? C : a >= b ? A : B;
  }
}
