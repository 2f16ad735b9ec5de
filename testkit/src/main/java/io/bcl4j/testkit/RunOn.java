package io.bcl4j.testkit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says where the {@link RankTest}s of a class, or one of them, run. Without it they run on the
 * set-ups in the JUnit configuration parameter or system property {@code bcl.test.on}, separated by
 * semicolons, or else on {@code shm} and {@code hostile}.
 *
 * <p>A set-up is a backend's name, for ranks as threads. The word {@code jvms} after it makes each
 * rank a JVM, and further words set environment variables there: {@code "ucx jvms
 * UCX_TLS=tcp,self"}. Tests with the same set-up and number of ranks share those JVMs.
 */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@Inherited
public @interface RunOn {
  /** Returns the set-ups. */
  String[] value();
}
