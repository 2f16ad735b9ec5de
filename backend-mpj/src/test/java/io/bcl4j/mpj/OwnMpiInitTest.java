package io.bcl4j.mpj;

import static org.assertj.core.api.Assertions.assertThat;

import io.bcl4j.core.Bcl;
import io.bcl4j.core.JobFailedException;
import io.bcl4j.core.internal.RankTeam;
import io.bcl4j.launcher.job.LocalJob.Result;
import io.bcl4j.serialization.Codecs;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Programs that MPJ's own means have started, and that call {@code MPI.Init} first. */
@ExtendWith(NeedsMpj.class)
@Tag("long")
class OwnMpiInitTest {
  private static final int RANKS = 3;

  @TempDir Path folder;

  private Jvms start(String main, Map<String, String> settings) throws IOException {
    Installation found = Installation.find();
    Files.createFile(Files.createDirectory(folder.resolve("conf")).resolve("mpjexpress.conf"));
    Map<String, String> environment = new HashMap<>(settings);
    environment.put("MPJ_HOME", folder.toString());
    Jvms jvms = new Jvms(folder, found.mpj().getPath(), found.log4j().getPath());
    try (Mpjrun mpjrun = new Mpjrun(RANKS)) {
      for (int rank = 0; rank < RANKS; rank++) {
        jvms.startNext(main, environment, mpjrun.arguments(rank));
      }
      mpjrun.introduceAll();
      return jvms;
    } catch (IOException e) {
      jvms.close();
      throw e;
    }
  }

  @Test
  void usesBothWithTheSameRanksAndNoClashOfMessages() throws Exception {
    // As if MPJ's daemons ran in a step of Slurm: its variables are not these ranks'.
    Map<String, String> inherited =
        Map.of("SLURM_PROCID", "0", "SLURM_NTASKS", "1", "SLURM_STEP_ID", "0");
    try (Jvms jvms = start(UsesBoth.class.getName(), inherited)) {
      for (int rank = 0; rank < RANKS; rank++) {
        String out =
            """
            rank %d of 3 on mpj counts 300
            the wildcard got %d
            MPI sums 3
            rank %1$d of 3 on mpj counts 300
            """
                .formatted(rank, 100 + (rank + 2) % RANKS);
        assertThat(jvms.awaitEnd(rank)).isEqualTo(new Result(0, out, ""));
      }
    }
  }

  @Test
  void theManualsExampleRuns() throws Exception {
    String example = Files.readString(Path.of("../docs/mpj.md")).split("```(java)?\n", -1)[3];
    Path source =
        Files.writeString(
            folder.resolve("Manual.java"),
            "import io.bcl4j.core.*; import mpi.*; void main(String[] args) {" + example + "}");
    try (Jvms jvms = start(source.toString(), Map.of())) {
      for (int rank = 0; rank < RANKS; rank++) {
        assertThat(jvms.awaitEnd(rank)).isEqualTo(new Result(0, rank + " of 3\n", ""));
      }
    }
  }

  @Test
  void namesTheRankThatNeverCallsBclInit() throws Exception {
    try (Jvms jvms = start(RankTwoStaysOut.class.getName(), Map.of("BCL_JOIN_TIMEOUT", "2"))) {
      for (int rank = 0; rank < 2; rank++) {
        assertThat(jvms.awaitEnd(rank).out())
            .startsWith("rank 2 of 3 did not join the job within 2 s");
      }
    }
  }

  /** A receive for any source and tag is open all the while that Bcl starts and works. */
  public static final class UsesBoth {
    public static void main(String[] arguments) throws Exception {
      int rank = init(arguments);
      Object world = constant("COMM_WORLD");
      Object any = constant("ANY_SOURCE");
      int[] got = new int[1];
      Object open = call(world, "Irecv", got, 0, 1, constant("INT"), any, constant("ANY_TAG"));
      try (Bcl bcl = Bcl.init()) {
        count(bcl);
        int[] mine = {100 + rank};
        call(world, "Send", mine, 0, 1, constant("INT"), (rank + 1) % RANKS, 1);
        call(open, "Wait");
        System.out.println("the wildcard got " + got[0]);
      }
      int[] mine = {rank};
      call(world, "Allreduce", mine, 0, got, 0, 1, constant("INT"), constant("SUM"));
      System.out.println("MPI sums " + got[0]);
      try (Bcl bcl = Bcl.init()) {
        finish();
        count(bcl);
      }
    }

    private static void count(Bcl bcl) {
      long counter = bcl.allAllocate(Codecs.LONG, 1).getFirst().address();
      for (int i = 0; i < 100; i++) {
        bcl.memory().getAndAdd(counter, 1);
      }
      bcl.barrier();
      String backend = RankTeam.of(bcl).self().job().backendName();
      System.out.printf(
          "rank %d of %d on %s counts %d%n",
          bcl.rank(), bcl.size(), backend, bcl.memory().load(counter));
    }
  }

  public static final class RankTwoStaysOut {
    public static void main(String[] arguments) throws Exception {
      if (init(arguments) != 2) {
        try {
          Bcl.init().close();
        } catch (JobFailedException e) {
          System.out.println(e.getMessage());
        }
      }
      finish();
    }
  }

  private static int init(String[] arguments) throws ReflectiveOperationException {
    Class.forName("mpi.MPI").getMethod("Init", String[].class).invoke(null, (Object) arguments);
    return (int) call(constant("COMM_WORLD"), "Rank");
  }

  private static void finish() throws ReflectiveOperationException {
    Class.forName("mpi.MPI").getMethod("Finalize").invoke(null);
  }

  private static Object constant(String name) throws ReflectiveOperationException {
    return Class.forName("mpi.MPI").getField(name).get(null);
  }

  private static Object call(Object target, String name, Object... arguments)
      throws ReflectiveOperationException {
    Method method =
        Stream.of(target.getClass().getMethods())
            .filter(m -> m.getName().equals(name) && m.getParameterCount() == arguments.length)
            .findFirst()
            .orElseThrow();
    return method.invoke(target, arguments);
  }
}
