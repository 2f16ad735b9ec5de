import io.bcl4j.core.*;
import io.bcl4j.numeric.*;

/** Lets a hot cube cool inside a cold one of N cells a side, for some steps. */
public class Heat {
  /** Moves each cell of a box toward the mean of its six neighbours. */
  static void relax(LocalGrid u, LocalGrid next, Box box) {
    for (int i = box.from(0); i < box.to(0); i++) {
      for (int j = box.from(1); j < box.to(1); j++) {
        for (int k = box.from(2), end = box.to(2); k < end; k++) {
          double around = u.get(i - 1, j, k) + u.get(i + 1, j, k) + u.get(i, j - 1, k);
          around += u.get(i, j + 1, k) + u.get(i, j, k - 1) + u.get(i, j, k + 1);
          next.set(i, j, k, 0.25 * u.get(i, j, k) + 0.125 * around);
        }
      }
    }
  }

  public static void main(String[] args) {
    int n = Integer.parseInt(args[0]);
    int steps = Integer.parseInt(args[1]);
    try (Bcl bcl = Bcl.init()) {
      // The ghost cells beyond the edges stay 0, which keeps the walls cold.
      GridShape shape = GridShape.of(n, n, n).ghosts(1);
      DGrid[] grids = {DGrid.create(bcl, shape), DGrid.create(bcl, shape)};
      grids[0].restrict(grids[0].box().grow(-n / 4)).fill((i, j, k) -> 100);

      for (int step = 0; step < steps; step++) {
        DGrid now = grids[step % 2];
        LocalGrid u = now.local();
        LocalGrid next = grids[1 - step % 2].local();
        Box interior = u.box().grow(-1);
        now.startExchange();
        relax(u, next, interior); // It needs no ghosts, so it runs while they travel.
        now.finishExchange();
        u.box().minus(interior).forEach(rim -> relax(u, next, rim));
      }

      bcl.barrier();
      if (bcl.rank() == 0) {
        System.out.println("centre: " + grids[steps % 2].get(n / 2, n / 2, n / 2));
      }
    }
  }
}
