package io.bcl4j.core.internal;

import static io.bcl4j.core.internal.Encodings.decode;
import static io.bcl4j.core.internal.Encodings.decodeAll;
import static io.bcl4j.core.internal.Encodings.encode;
import static io.bcl4j.core.internal.Encodings.onBytes;

import io.bcl4j.core.GlobalPointer;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.OutOfGlobalMemoryException;
import io.bcl4j.core.Team;
import io.bcl4j.core.spi.Collectives;
import io.bcl4j.serialization.Codec;
import io.bcl4j.serialization.Codecs;
import io.bcl4j.serialization.Hashes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntPredicate;
import java.util.function.IntToLongFunction;
import java.util.function.LongBinaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A team as one member sees it: the typed face of its {@link Collectives}. */
public abstract sealed class RankTeam implements Team, Resource permits World, SplitTeam {
  /** Says why this thread may make no collective call, if it may not. */
  public static final ScopedValue<String> NO_COLLECTIVES = ScopedValue.newInstance();

  private final Rank self;
  private final int rank;
  private final int size;
  private final IntToLongFunction blocks;
  private final Mailboxes mail;
  private final Collectives collectives;
  private final Resources resources = new Resources();
  private final AtomicBoolean inCollective = new AtomicBoolean();
  private volatile boolean closed;

  /** {@code blocks} gives the address of each member's mailboxes, and so its rank in the job. */
  RankTeam(Rank self, int rank, int size, IntToLongFunction blocks) {
    this.self = self;
    this.rank = rank;
    this.size = size;
    this.blocks = blocks;
    this.mail = new Mailboxes(self, rank, size, blocks);
    int[] members = new int[size];
    Arrays.setAll(members, member -> Addresses.rank(blocks.applyAsLong(member)));
    Collectives standard = new RingCollectives(self.memory(), mail, rank, size);
    this.collectives = self.backend().collectives(members, standard);
  }

  /** Returns the inside of a team. */
  public static RankTeam of(Team team) {
    return (RankTeam) Objects.requireNonNull(team, "team");
  }

  /** Returns the team's number in the {@link Directory}. */
  public abstract long id();

  /** Returns what this rank's teams share. */
  public final Rank self() {
    return self;
  }

  /** Returns what the team closes with itself. */
  public final Resources resources() {
    return resources;
  }

  @Override
  public final int rank() {
    return rank;
  }

  @Override
  public final int size() {
    return size;
  }

  @Override
  public final int globalRank(int rank) {
    return Addresses.rank(blocks.applyAsLong(checkMember(rank)));
  }

  @Override
  public final RankMemory memory() {
    return self.memory();
  }

  @Override
  public final void barrier() {
    List<Resource> releases =
        call(
            Call.BARRIER,
            resources.fingerprint(),
            () -> {
              List<Resource> due = resources.takeReleases();
              memory().flush();
              Audit audit = self.audit();
              if (audit != null) {
                audit.judge(collectives.allReduce(audit.endPhase(), audit::join));
              }
              collectives.barrier();
              memory().passedBarrier();
              return due;
            });
    releases.forEach(Resource::close);
  }

  /** Does {@link io.bcl4j.core.kit.Agreement#awaitNeighbours}. */
  public final void awaitNeighbours(long what, int[] members, IntPredicate done) {
    Arrays.stream(members).forEach(this::checkMember);
    int[] _ =
        call(
            Call.NEIGHBOURS,
            (int) Hashes.hash(what),
            () -> {
              IntStream.range(0, members.length)
                  .forEach(i -> mail.await(members[i], () -> done.test(i)));
              return members;
            });
  }

  @Override
  public final <T> T broadcast(int root, Codec<T> codec, @Nullable T value) {
    return call(
        Call.BROADCAST,
        checkMember(root),
        () -> {
          byte[] mine =
              rank == root
                  ? encode(codec, Objects.requireNonNull(value, "the root's value"))
                  : new byte[0];
          return decode(codec, collectives.broadcast(root, mine));
        });
  }

  @Override
  public final long broadcast(int root, long value) {
    return broadcast(root, Codecs.LONG, value);
  }

  @Override
  public final <T> Optional<T> reduce(
      int root, Codec<T> codec, T value, BinaryOperator<T> operator) {
    T result = call(Call.REDUCE, checkMember(root), () -> combine(codec, value, operator));
    return rank == root ? Optional.of(result) : Optional.empty();
  }

  @Override
  public final <T> T allReduce(Codec<T> codec, T value, BinaryOperator<T> operator) {
    return allReduce(Call.ALL_REDUCE, codec, value, operator);
  }

  /** Does a reduction that does not match one of another kind, such as the program's own. */
  final <T> T allReduce(Call kind, Codec<T> codec, T value, BinaryOperator<T> operator) {
    return call(kind, 0, () -> combine(codec, value, operator));
  }

  @Override
  public final long allReduce(long value, LongBinaryOperator operator) {
    return allReduce(Codecs.LONG, value, operator::applyAsLong);
  }

  @Override
  public final double allReduceDouble(double value, DoubleBinaryOperator operator) {
    return allReduce(Codecs.DOUBLE, value, operator::applyAsDouble);
  }

  @Override
  public final long[] allReduce(long[] values, LongBinaryOperator operator) {
    return allReduce(
        Codecs.LONGS,
        values,
        (a, b) ->
            indices(a.length, b.length).mapToLong(i -> operator.applyAsLong(a[i], b[i])).toArray());
  }

  @Override
  public final double[] allReduce(double[] values, DoubleBinaryOperator operator) {
    return allReduce(
        Codecs.DOUBLES,
        values,
        (a, b) ->
            indices(a.length, b.length)
                .mapToDouble(i -> operator.applyAsDouble(a[i], b[i]))
                .toArray());
  }

  @Override
  public final <T> T scan(Codec<T> codec, T value, BinaryOperator<T> operator) {
    return call(
        Call.SCAN,
        0,
        () -> decode(codec, collectives.scan(encode(codec, value), onBytes(codec, operator))));
  }

  @Override
  public final long scan(long value, LongBinaryOperator operator) {
    return scan(Codecs.LONG, value, operator::applyAsLong);
  }

  @Override
  public final <T> List<T> gather(int root, Codec<T> codec, T value) {
    return call(
        Call.GATHER,
        checkMember(root),
        () -> decodeAll(codec, collectives.gather(root, encode(codec, value))));
  }

  @Override
  public final <T> List<T> allGather(Codec<T> codec, T value) {
    return call(
        Call.ALL_GATHER, 0, () -> decodeAll(codec, collectives.allGather(encode(codec, value))));
  }

  @Override
  public final <T> List<T> allToAll(Codec<T> codec, List<T> values) {
    if (values.size() != size) {
      throw new IllegalArgumentException(
          "allToAll needs a value for each of " + size + " ranks, and got " + values.size());
    }
    return call(
        Call.ALL_TO_ALL,
        0,
        () ->
            decodeAll(
                codec, collectives.allToAll(values.stream().map(v -> encode(codec, v)).toList())));
  }

  @Override
  public final <T> List<GlobalPointer<T>> allAllocate(Codec<T> codec, long count) {
    long[] all = allAllocate(true, Addresses.bytes(codec, Addresses.count(count)), "global memory");
    return Arrays.stream(all).mapToObj(at -> GlobalPointer.of(memory(), codec, at)).toList();
  }

  /** Collective. Allocates on each member that asks or on none, and returns all the addresses. */
  public final long[] allAllocate(boolean here, long bytes, String purpose) {
    barrier(); // Frees what was closed, so that its memory serves again.
    long mine = 0;
    String refusal = "";
    try {
      mine = here ? memory().allocate(self.job().rank(), bytes, purpose) : 0;
    } catch (OutOfGlobalMemoryException e) {
      refusal = String.valueOf(e.getMessage());
    }
    refusal = firstProblem(refusal);
    if (!refusal.isEmpty()) {
      if (mine != 0) {
        memory().free(mine);
      }
      throw new OutOfGlobalMemoryException(refusal);
    }
    return allGather(Codecs.LONG, mine).stream().mapToLong(Long::longValue).toArray();
  }

  /**
   * Collective. Returns a number that nothing else in the job has, and that is greater than all
   * that any member has been given. So all ranks agree on which of two things is the newer.
   */
  public final long newId() {
    return acceptId(allReduce(proposeId(), Math::max));
  }

  /** Returns this member's proposal for a {@linkplain #newId new id}. The greatest one wins. */
  final long proposeId() {
    return self.clock().incrementAndGet() * self.job().size() + self.job().rank();
  }

  final long acceptId(long id) {
    self.clock().accumulateAndGet(id / self.job().size(), Math::max);
    return id;
  }

  /** Collective. Returns the first text that is not empty, so that all members fail alike. */
  public final String firstProblem(String mine) {
    return allReduce(Codecs.STRING, mine, (a, b) -> a.isEmpty() ? b : a);
  }

  @Override
  public final Team split(int color, int key) {
    return SplitTeam.from(this, color, key);
  }

  @Override
  public final void abandon() {
    closed = true;
    resources.newestFirst().values().forEach(Resource::abandon);
    resources.takeReleases().forEach(Resource::abandon);
  }

  final boolean isClosed() {
    return closed;
  }

  /** Collective. Closes all that was made on this team and is still open, even if some throw. */
  public final void closeResources() {
    RuntimeException first = null;
    List<Runnable> steps = new ArrayList<>();
    Collection<Resource> open = resources.newestFirst().values();
    steps.add(() -> settle(open));
    open.forEach(resource -> steps.add(resource::close));
    for (Runnable step : steps) {
      try {
        step.run();
      } catch (RuntimeException e) {
        first = first == null ? e : first;
      }
    }
    if (first != null) {
      throw first;
    }
  }

  /** One resource's work may start another's. */
  private void settle(Collection<Resource> open) {
    for (boolean again = true; again; ) {
      again = false;
      for (Resource resource : open) {
        again |= resource.settle();
      }
    }
  }

  final Mailboxes mail() {
    return mail;
  }

  /** Returns {@code member}, if it is a rank of this team. */
  public final int checkMember(int member) {
    if (member < 0 || member >= size) {
      throw new IllegalArgumentException("there is no rank " + member + " in a team of " + size);
    }
    return member;
  }

  /** Throws {@link IllegalStateException} if this thread is inside a handler or a task. */
  public final void checkNotHandling() {
    if (self.messenger().isHandling()) {
      throw new IllegalStateException("a handler may not make a collective call");
    }
    checkNotAlone();
  }

  /** Throws {@link IllegalStateException} if this thread is inside a task. */
  public static void checkNotAlone() {
    if (NO_COLLECTIVES.isBound()) {
      throw new IllegalStateException(NO_COLLECTIVES.get() + " may not make a collective call");
    }
  }

  /** A rank that throws halfway would leave the others waiting, so that fails the job. */
  private <R> R call(Call kind, int detail, Supplier<R> body) {
    if (closed) {
      self.job().checkAlive();
      throw new IllegalStateException("this team is closed");
    }
    checkNotHandling();
    if (!inCollective.compareAndSet(false, true)) {
      throw new IllegalStateException(
          "this rank is already in a collective of this team: one thread at a time may call them");
    }
    Stats stats = self.stats();
    long start = stats == null ? 0 : System.nanoTime();
    try {
      Audit audit = self.audit();
      // The same call on all members, whatever they were about to do. It waits for all of them.
      if (audit != null && kind != Call.NEIGHBOURS) {
        mail.enter(Call.ALL_GATHER, 0);
        audit.compare(collectives.allGather(audit.entered(kind.word(0, detail))));
      }
      mail.enter(kind, detail);
      return body.get();
    } catch (Throwable e) { // Users' code can throw checked exceptions without declaring them.
      if (!(e instanceof JobFailedException)) {
        self.job().fail(self.job().rank(), "threw in a collective: " + e);
      }
      throw e;
    } finally {
      inCollective.set(false);
      if (stats != null) {
        stats.waitedInCollective(System.nanoTime() - start);
      }
    }
  }

  private <T> T combine(Codec<T> codec, T value, BinaryOperator<T> operator) {
    return decode(codec, collectives.allReduce(encode(codec, value), onBytes(codec, operator)));
  }

  private static IntStream indices(int length, int otherLength) {
    if (length != otherLength) {
      throw new IllegalArgumentException(
          "allReduce got arrays of different lengths: " + length + " and " + otherLength);
    }
    return IntStream.range(0, length);
  }
}
