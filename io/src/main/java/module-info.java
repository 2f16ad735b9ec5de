import org.jspecify.annotations.NullMarked;

/** Files that are shared out among the ranks of a team. */
@NullMarked
module io.bcl4j.io {
  requires transitive io.bcl4j.core;
  requires static com.github.luben.zstd_jni;
  requires static org.apache.commons.compress;
  requires static org.tukaani.xz;

  exports io.bcl4j.io;
}
