package io.bcl4j.numeric.kernel;

import java.util.List;

/** Multiplies dense blocks on the calling thread. */
public sealed interface DenseKernel permits Blas, JavaKernel {
  /** Adds a times b to c. None is empty. */
  void multiplyAdd(Block a, Block b, Block c);

  /** Says what it is, and why if it is not the best. */
  String name();

  /**
   * Returns the best that this process may use.
   *
   * @param library one to load, {@code none}, or empty to try the usual ones
   */
  static DenseKernel choose(String library) {
    if (library.equals("none")) {
      return new JavaKernel("Java, as BCL_BLAS is none");
    } else if (!DenseKernel.class.getModule().isNativeAccessEnabled()) {
      return new JavaKernel("Java, as native access is not enabled");
    }
    String missing =
        library.isEmpty()
            ? "Java, as no tuned BLAS is installed (Debian: libopenblas0-pthread)"
            : "Java, as BCL_BLAS names no library with cblas_dgemm: " + library;
    return (library.isEmpty() ? Blas.LIBRARIES : List.of(library))
        .stream()
            .flatMap(name -> Blas.load(name).stream())
            .findFirst()
            .orElseGet(() -> new JavaKernel(missing));
  }
}
