import org.jspecify.annotations.NullMarked;

/** Turns values into bytes that mean the same in every JVM. */
@NullMarked
module io.bcl4j.serialization {
  requires com.dynatrace.hash4j;
  requires static transitive org.jspecify;

  exports io.bcl4j.serialization;
}
