package rankfill.core.internal.measurement;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.checkpoint.Snapshot;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.paper.ChosenRun;
import rankfill.core.internal.paper.Problem;
import rankfill.core.internal.paper.Runs;

/**
 * Finds the rank: fits nine tenths of the measurements at λ = β(1), β(2), …, takes the lowest rank
 * whose error on the other tenth is near the best, and fits all of them at that rank.
 */
public final class HeldOutRank {
  /** With fewer held-out measurements, their error says too little. */
  static final int LEAST_HELD_OUT = 5;

  private static final double NEAR_BEST = 1.02;

  /** The search ends after so many ranks that are no better, and a quarter of the best's more. */
  private static final int PATIENCE = 3;

  /**
   * An error below this share of that at rank 0 is what stopping leaves, and cannot be bettered.
   */
  private static final double EXACT = 1e-4;

  private final MeasurementLoss all;
  private final Runs runs;
  private final int width;
  private final long seed;

  /** Trial r was run at β(r). The first is the matrix of zeros. */
  private final List<RankTrial> trials = new ArrayList<>();

  HeldOutRank(MeasurementLoss all, Runs runs, int width, long seed) {
    this.all = all;
    this.runs = runs;
    this.width = width;
    this.seed = seed;
  }

  List<RankTrial> trials() {
    return List.copyOf(trials);
  }

  /** Whether the best fit predicts the held-out measurements clearly better than zeros do. */
  boolean learned() {
    return NEAR_BEST * trials.get(best()).error() < trials.get(0).error()
        || trials.get(0).error() == 0;
  }

  /** Whether the error was still falling at the widest rank that the start allows. */
  boolean reachedWidth() {
    return chosen() == width && !isExact();
  }

  ChosenRun choose(@Nullable Snapshot checkpoint) {
    Snapshot resumed = checkpoint;
    MeasurementLoss heldOut = all.on(Subset.heldOut(seed));
    if (resumed == null) {
      trials.add(
          new RankTrial(
              0,
              heldOut.error(
                  new Matrix(all.size(Side.USERS), 0), new Matrix(all.size(Side.ITEMS), 0))));
    } else {
      restore(resumed);
    }
    if (!isOver()) {
      Problem training = new Problem(all.on(Subset.training(seed)), width, seed);
      do {
        ChosenRun tried = runs.rough().atRank(training, trials.size(), resumed, this::save);
        resumed = null;
        trials.add(new RankTrial(tried.rank(), heldOut.error(tried.x(), tried.y())));
      } while (!isOver());
    }
    return runs.atRank(new Problem(all, width, seed), chosen(), resumed, this::save);
  }

  private boolean isOver() {
    int last = trials.size() - 1;
    return last > 0 && (last == width || isExact() || last >= best() + PATIENCE + best() / 4);
  }

  private boolean isExact() {
    return trials.get(best()).error() <= EXACT * trials.get(0).error();
  }

  /** The trial from the first on with the least error. */
  private int best() {
    int best = 1;
    for (int r = 2; r < trials.size(); r++) {
      best = trials.get(r).error() < trials.get(best).error() ? r : best;
    }
    return best;
  }

  private int chosen() {
    double enough = NEAR_BEST * trials.get(best()).error();
    return trials.stream()
        .skip(1)
        .filter(trial -> trial.error() <= enough)
        .mapToInt(RankTrial::rank)
        .min()
        .orElseThrow();
  }

  private void save(Snapshot snapshot) {
    snapshot.put(
        "trials",
        trials.stream().flatMapToDouble(t -> DoubleStream.of(t.rank(), t.error())).toArray());
  }

  private void restore(Snapshot snapshot) {
    double[] flat = snapshot.doubles("trials");
    for (int at = 0; at < flat.length; at += 2) {
      trials.add(new RankTrial((int) flat[at], flat[at + 1]));
    }
  }
}
