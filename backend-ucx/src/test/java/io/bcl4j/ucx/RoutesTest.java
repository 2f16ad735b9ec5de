package io.bcl4j.ucx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.bcl4j.core.spi.Network;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The decisions that depend on hardware, made on what UCX would print about it. */
class RoutesTest {
  private static final long GB = 1L << 30;
  private static final String[] HOST = {"self/memory0", "tcp/eth0", "sysv/memory", "posix/memory"};
  private static final String[] CARD = {"self/memory0", "sysv/memory", "rc_mlx5/mlx5_0:1"};

  private static Transports transports(String[] resources, String atomics) {
    StringBuilder context = new StringBuilder("#\n# UCP context\n#\n");
    for (String resource : resources) {
      context.append("#      resource 0  :  md 0  dev 0  flags -- ").append(resource).append('\n');
    }
    Transports found = Transports.parse(context.toString(), "#\n#       " + atomics + "\n#\n");
    assertThat(found.resources()).containsExactly(resources);
    return found;
  }

  private static Profile rank(int host, String[] resources, String atomics) {
    Transports found = transports(resources, atomics);
    Profile profile =
        new Profile(
            ByteBuffer.wrap(new byte[] {10, 0, 0, (byte) host}),
            8 * GB,
            found.fillsSegment(),
            found.hasRdma(),
            found.hasSharedMemory(),
            found.cpuAtomics(),
            false,
            false);
    assertThat(Profile.decode(profile.encode())).isEqualTo(profile);
    return profile;
  }

  private static Profile cardless(int host) {
    return rank(host, HOST, "atomics: 0:self/memory0, 2:sysv/memory");
  }

  private static Profile cardAtomics(int host) {
    return rank(host, CARD, "atomics: 2:rc_mlx5/mlx5_0:1");
  }

  private static Profile cardWithCpuAtomics(int host) {
    return rank(host, CARD, "atomics: 0:self/memory0, 1:sysv/memory");
  }

  private static List<Boolean> oneSided(List<Profile> ranks) {
    return IntStream.range(0, ranks.size()).mapToObj(new Routes(ranks, 0)::isOneSided).toList();
  }

  @Test
  void bothEndsAgreeOnTheirEndpointsIfOnlyOneIsPlain() {
    Profile plain = new Profile(ByteBuffer.allocate(4), GB, false, false, false, true, true, false);
    List<Profile> ranks = List.of(plain, cardless(1));

    assertThat(oneSided(ranks)).containsExactly(true, true);
    assertThat(new Routes(ranks, 0).hasOnlyBatches(1)).isFalse();
    assertThat(new Routes(ranks, 1).hasOnlyBatches(0)).isFalse();
  }

  @Test
  void ofSeveralCardsOnlyTheOneForAtomicsStays() {
    String[] two = {
      "tcp/eth0", "tcp/ib0", "rc_mlx5/mlx5_0:1", "ud_mlx5/mlx5_0:1", "rc_mlx5/mlx5_1:1"
    };

    assertThat(transports(two, "atomics: 4:rc_mlx5/mlx5_1:1").devicesWithOneCard())
        .contains("mlx5_1:1,eth0,ib0");
    assertThat(transports(two, "atomics: 0:self/memory0").devicesWithOneCard())
        .contains("mlx5_0:1,eth0,ib0");
    assertThat(transports(CARD, "atomics: 2:rc_mlx5/mlx5_0:1").devicesWithOneCard()).isEmpty();
  }

  @Test
  void efaIsACardThatMustBePolled() {
    Transports efa =
        transports(new String[] {"tcp/eth0", "srd/rdmap0s6:1", "srd/rdmap1s6:1"}, "atomics: ");

    assertThat(efa.cards()).hasSize(2);
    assertThat(efa.wakesSleepers()).isFalse();
    assertThat(efa.devicesWithOneCard()).isEmpty();
    assertThat(transports(CARD, "atomics: ").wakesSleepers()).isTrue();
  }

  @Test
  void aCardThatUcxDoesNotListIsNoCardAndIsWarnedOfOnce() {
    Profile wasteful =
        new Profile(ByteBuffer.allocate(4), GB, false, false, false, true, false, true);

    assertThat(transports(HOST, "atomics: ").cards()).isEmpty();
    assertThat(Profile.decode(wasteful.encode())).isEqualTo(wasteful);
    assertThat(UcxProvider.warning(List.of(cardless(1), wasteful, wasteful)).orElseThrow())
        .contains("rank 1", "ucx-ib");
    assertThat(UcxProvider.warning(List.of(cardless(1), cardAtomics(2)))).isEmpty();
  }

  @Test
  void withoutCardsOnlyNeighboursAreOneSided() {
    List<Profile> ranks = List.of(cardless(1), cardless(1), cardless(2));

    assertThat(oneSided(ranks)).containsExactly(false, true, false);
    assertThat(new Routes(ranks, 0).hasOnlyBatches(1)).isFalse();
    assertThat(new Routes(ranks, 0).hasOnlyBatches(2)).isTrue();
  }

  @Test
  void tcpAloneMeansBatches() {
    Profile tcp = rank(1, new String[] {"tcp/lo"}, "atomics: ");

    assertThat(oneSided(List.of(tcp, tcp))).containsExactly(false, false);
  }

  @Test
  void aCardDoesItsOwnersAtomicsToo() {
    List<Profile> ranks = List.of(cardAtomics(1), cardAtomics(1), cardAtomics(2));

    assertThat(oneSided(ranks)).containsExactly(true, true, true);
  }

  @Test
  void cpuAtomicsLetHostsWithAndWithoutCardsMix() {
    List<Profile> ranks = List.of(cardWithCpuAtomics(1), cardWithCpuAtomics(2), cardless(3));

    assertThat(oneSided(ranks)).containsExactly(false, true, false);
    assertThatIllegalStateException()
        .isThrownBy(() -> oneSided(List.of(cardless(1), cardAtomics(2))))
        .withMessageContaining("UCX_ATOMIC_MODE=cpu");
  }

  @Test
  void mapsGoToTheOwnerWhereverItsCpuDoesTheAtomicsOfAFarRank() {
    assertThat(networks(List.of(cardless(1), cardless(1), cardless(2))))
        .containsExactly(Network.ONE_SIDED, Network.ONE_SIDED, Network.MESSAGES);
    assertThat(networks(List.of(cardWithCpuAtomics(1), cardWithCpuAtomics(2))))
        .containsExactly(Network.ONE_SIDED, Network.MESSAGES);
    assertThat(networks(List.of(cardAtomics(1), cardAtomics(1), cardAtomics(2))))
        .containsOnly(Network.RDMA);
  }

  private static List<Network> networks(List<Profile> ranks) {
    return IntStream.range(0, ranks.size()).mapToObj(new Routes(ranks, 0)::network).toList();
  }

  @Test
  void whatCannotBeReadNeverGetsTheCpusAtomics() {
    Profile unknown = rank(1, HOST, "a later release's words");

    assertThat(oneSided(List.of(unknown))).containsExactly(true);
  }

  @Test
  void aSegmentLargerThanTheHostIsRefused() {
    assertThat(SegmentSize.checked(8 * GB, cardless(1))).isEqualTo(8 * GB);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SegmentSize.checked(9 * GB, cardless(1)))
        .withMessageContaining("BCL_SEGMENT_SIZE is 9216 MB");
  }

  @Test
  void segmentsShareTheMemoryOfTheFullestHost() {
    assertThat(SegmentSize.standard(List.of(cardless(1), cardless(1), cardless(2))))
        .isEqualTo(3 * GB);
    assertThat(SegmentSize.standard(List.of(cardAtomics(1), cardAtomics(1)))).isEqualTo(GB);
  }
}
