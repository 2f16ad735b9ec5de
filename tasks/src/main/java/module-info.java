import org.jspecify.annotations.NullMarked;

/** Remote calls, finish, work stealing and task graphs. */
@NullMarked
module io.bcl4j.tasks {
  requires transitive io.bcl4j.core;

  exports io.bcl4j.tasks;
}
