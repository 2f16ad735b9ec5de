package io.bcl4j.containers.array;

/** Which member holds an index, and where. Within a share, places and indices ascend together. */
public sealed interface Layout permits BlockCyclic, Uneven {
  /** Returns the number of elements. */
  long length();

  /** Returns the member that holds an index. */
  int member(long index);

  /** Returns an index's place in its member's share. */
  long local(long index);

  /** Returns the index at a place in a member's share. */
  long global(int member, long local);

  /** Returns how many of the indices below {@code end} a member holds. */
  long heldBelow(int member, long end);

  /** Returns how many indices from one on lie side by side on its member, up to {@code most}. */
  long run(long index, long most);
}
