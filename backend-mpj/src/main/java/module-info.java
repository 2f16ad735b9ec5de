import org.jspecify.annotations.NullMarked;

/** The backend {@code mpj}: one-sided operations over MPJ Express, which is bound at run time. */
@NullMarked
module io.bcl4j.mpj {
  requires io.bcl4j.core;

  provides io.bcl4j.core.spi.BackendProvider with
      io.bcl4j.mpj.MpjProvider;
}
