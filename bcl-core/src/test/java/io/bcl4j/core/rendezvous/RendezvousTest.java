package io.bcl4j.core.rendezvous;

import static io.bcl4j.core.rendezvous.Cluster.async;
import static io.bcl4j.core.rendezvous.Cluster.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.internal.Membership;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RendezvousTest {
  @AutoClose private final Cluster cluster = new Cluster(3);

  @Test
  void ranksOnOneHostAgreeOnAJobOverSharedMemory() {
    List<Membership> ranks = cluster.startAll();

    assertThat(ranks).extracting(Membership::rank).containsExactly(0, 1, 2);
    assertThat(ranks)
        .allSatisfy(
            rank -> {
              assertThat(rank.size()).isEqualTo(3);
              assertThat(rank.id()).isEqualTo(ranks.getFirst().id()).matches("[0-9a-f]{16}");
              assertThat(rank.backendName()).isEqualTo("shm");
              assertThat(rank.isSingleHost()).isTrue();
              assertThat(rank.address().isLoopbackAddress()).isTrue();
            });
  }

  @Test
  void gathersKeepTheirOrderWhenARankRunsAhead() {
    List<Membership> ranks = cluster.startAll();
    byte[] large = new byte[5 << 20];
    new Random(1).nextBytes(large);

    var results =
        ranks.stream()
            .map(
                rank ->
                    List.of(
                        rank.startAllGather(new byte[] {(byte) rank.rank()}),
                        rank.startAllGather(rank.rank() == 1 ? large : new byte[0])))
            .toList();

    for (var result : results) {
      assertThat(result.get(0).join())
          .containsExactly(new byte[] {0}, new byte[] {1}, new byte[] {2});
      assertThat(result.get(1).join()).containsExactly(new byte[0], large, new byte[0]);
    }
  }

  @Test
  void whatIsPublishedTravelsWhenItIsAskedFor() {
    List<Membership> ranks = cluster.startAll();
    var directories =
        Cluster.joined(
            ranks.stream()
                .map(rank -> Cluster.async(() -> rank.allGatherLazily(new byte[rank.rank()])))
                .toList());

    assertThat(directories.getLast().apply(1)).hasSize(1);
    assertThat(directories.getFirst().apply(2)).hasSize(2);
    cluster.link(0).close();
    failureOf(ranks.get(1));
    assertThatThrownBy(() -> directories.get(1).apply(2)).isInstanceOf(JobFailedException.class);
  }

  @Test
  void theFirstFailureReachesEveryRank() {
    List<Membership> ranks = cluster.startAll();

    ranks.get(2).fail(1, "holds a slot for ever");

    for (Membership rank : ranks) {
      assertThat(failureOf(rank)).hasMessage("rank 1 of 3 holds a slot for ever");
      assertThat(rank.fail(0, "came later").failedRank()).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void aConnectionThatEndsWithoutGoodbyeIsThatRanksFailure(int victim) {
    List<Membership> ranks = cluster.startAll();

    cluster.link(victim).close();

    assertThat(failureOf(ranks.get(1)).failedRank()).isEqualTo(victim);
    assertThat(failureOf(ranks.get(1)))
        .hasMessageStartingWith("rank " + victim + " of 3")
        .hasMessageContaining("without closing Bcl");
    ranks.get(1).leave();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aRankThatExitsOnAFailureHasPassedItOn(int finder) {
    List<Membership> ranks = cluster.startAll();

    ranks.get(finder).fail(2, "cannot be reached");
    cluster.link(finder).closeForExit();
    cluster.link(finder).close();

    assertThat(failureOf(ranks.get(1 - finder))).hasMessage("rank 2 of 3 cannot be reached");
  }

  @Test
  void rankZeroLeavesLastSoThatItsExitHarmsNobody() throws InterruptedException {
    List<Membership> ranks = cluster.startAll();

    var zero = async(() -> Cluster.leave(ranks.get(0))).thenRun(cluster.link(0)::close);
    ranks.get(1).leave();
    cluster.link(1).close();
    Thread.sleep(200);

    assertThat(zero).isNotDone();
    ranks.get(2).leave();
    zero.join();
    assertThat(ranks).noneMatch(Membership::hasFailed);
  }

  @Test
  void aRankThatLeavesWhileOthersGatherIsNamed() {
    List<Membership> ranks = cluster.startAll();

    ranks.get(2).leave();

    assertThatThrownBy(() -> ranks.get(1).allGather(new byte[0]))
        .hasMessage("rank 2 of 3 left the job while other ranks waited for it");
  }

  @Test
  void ranksJoinAnewAfterLeavingAndAfterAFailure() {
    List<Membership> first = cluster.startAll();
    assertThatThrownBy(cluster.link(1)::join).isInstanceOf(IllegalStateException.class);
    Cluster.leaveAll(first);

    List<Membership> second = cluster.joinAgain();
    second.get(0).fail(0, "gave up");
    Cluster.leaveAll(second);
    List<Membership> third = cluster.joinAgain();

    assertThat(List.of(first.get(1).id(), second.get(1).id(), third.get(1).id()))
        .doesNotHaveDuplicates();
    assertThat(Cluster.joined(third.stream().map(r -> r.startAllGather(new byte[1])).toList()))
        .allSatisfy(all -> assertThat(all).hasSize(3));
  }

  @Test
  void aRankThatExitsBetweenJobsFailsTheNextAtOnce() {
    Cluster.leaveAll(cluster.startAll());

    cluster.link(2).close();

    assertThat(failureOf(async(cluster.link(1)::join)))
        .hasMessageStartingWith("rank 2 of 3 ended without calling Bcl.init()");
  }

  @Test
  void theVersionIsThePoms() throws Exception {
    assertThat(Files.readString(Path.of("pom.xml")))
        .contains("<version>" + Version.CURRENT + "</version>");
  }
}
