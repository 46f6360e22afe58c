package rankfill.core.internal.implicit;

import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.Settings;

/**
 * Decides which rank and ridge an implicit fit tries next, and which of its trials it keeps. It
 * goes by the trials so far and holds no state, so that each rule can be tested on made-up figures.
 *
 * <p>The search starts at a low rank, since more columns make an iteration cost more. It doubles
 * the rank while that raises the NDCG of its lists on entries that were held back from the fit.
 * After each doubling it moves the ridge by one step, while that helps. Once a doubling fails it
 * looks for a gap in the singular values, first among the new columns and in the end among the old
 * ones, and cuts off the columns beyond the gap if they add nothing.
 *
 * <p>Lists may mix the factors' scores with those of the items' {@link Neighbours}. The ridge and
 * the cuts are judged without the neighbours, which would hide their effect. In the names below, a
 * "chance" is one standard error of the NDCG, as a share of it.
 *
 * @param heldBack how many entries the trials are judged on
 */
record SearchRules(int maxRank, boolean fixedRank, boolean fixedRidge, int heldBack) {
  static final int START_RANK = 32;

  /** A large ridge makes the iterations converge quickly. A larger one can kill true columns. */
  static final double FIRST_RIDGE = 0.5;

  private static final double LEAST_RIDGE = 0.05;
  private static final double GREATEST_RIDGE = 5;
  private static final double RIDGE_STEP = 0.75;

  /**
   * Neighbours can make up for missing columns, and so hide them. A doubling is also kept if it
   * improves the lists of the factors alone by so many standard errors.
   */
  private static final double CHANCES_FOR_FACTORS = 1.5;

  /**
   * Each doubling, and each fall of the ridge, gains less than the one before. From this rank on a
   * trial costs much, so it is made only if the last of its kind still brought {@link
   * #PROMISING_GAIN}.
   */
  private static final int COSTLY_RANK = 128;

  private static final double PROMISING_GAIN = 1.02;

  /** The gain in NDCG that a lower ridge must bring. */
  private static final double LEAST_GAIN_TO_FALL = 1.003;

  /** A higher one must bring more: with entries held back, the best ridge is higher than on all. */
  private static final double LEAST_GAIN_TO_RISE = 1.02;

  /** A higher ridge is tried if the first lower one leaves less than this share of the NDCG. */
  private static final double CLEAR_LOSS = 0.95;

  /** Where one singular value is so many times the next, true columns may end and noise begin. */
  private static final double GAP = 1.2;

  /**
   * Columns that the ridge is shrinking away have gaps between them too. To pass over those, a gap
   * must also exceed this share of the largest singular value.
   */
  private static final double NEGLIGIBLE = 0.01;

  /** The gap speaks for a cut, so only a loss of so many standard errors refutes it. */
  private static final double ERRORS_FOR_A_CUT = 2.5;

  /** On top of that, a cut may lose this share of the NDCG, which is not worth any columns. */
  private static final double SLIGHT_LOSS = 0.002;

  private static final int MOST_CUTS = 3;

  /** The kinds of trial. Checkpoints store the ordinal, so new kinds go last. */
  enum Change {
    START(4),
    /** New random columns take longer to fit than a change of the ridge. */
    WIDER(3),
    LOWER_RIDGE(2),
    HIGHER_RIDGE(2),
    /** The weakest columns are cut off, and the rest are judged as they are. */
    NARROWER(0);

    final int iterations;

    Change(int iterations) {
      this.iterations = iterations;
    }
  }

  /** A trial to make, starting from the factors that were kept last. */
  record Proposal(Change change, int rank, double ridge) {}

  /**
   * A finished trial.
   *
   * @param ndcg of its lists, with the neighbours if they help
   * @param ndcgOfFactors of lists by the factors alone
   */
  record Attempt(
      Proposal tried,
      double objective,
      int iterations,
      double ndcg,
      double ndcgOfFactors,
      boolean kept) {
    boolean is(Change change) {
      return tried.change == change;
    }
  }

  /**
   * The rank of the first trial. New non-negative columns grow too slowly for a doubling to show
   * its worth, so such a fit starts at its limit, and can only be cut.
   */
  static int startRank(int maxRank, Settings settings) {
    return settings.rank() != null || settings.nonnegative()
        ? maxRank
        : Math.min(maxRank, START_RANK);
  }

  /** Whether a trial with these figures replaces the best of the earlier ones. */
  boolean keeps(List<Attempt> earlier, Change change, double ndcg, double ndcgOfFactors) {
    if (earlier.isEmpty()) {
      return true;
    }
    Attempt best = best(earlier);
    // The NDCG rests on about heldBack·NDCG hits, and chance moves such a count by its square root.
    double chance = 1 / Math.sqrt(1 + heldBack * best.ndcg);
    double ofFactors = ndcgOfFactors / best.ndcgOfFactors;
    return switch (change) {
      case START -> true;
      case WIDER -> ndcg > (1 + chance) * best.ndcg || ofFactors > 1 + CHANCES_FOR_FACTORS * chance;
      case LOWER_RIDGE -> ofFactors > LEAST_GAIN_TO_FALL;
      case HIGHER_RIDGE -> ofFactors > LEAST_GAIN_TO_RISE;
      case NARROWER -> throw new IllegalArgumentException("A cut is judged by keepsCut.");
    };
  }

  /**
   * Whether a cut with this NDCG, by the factors alone, replaces the best trial.
   *
   * @param error the standard error of the difference between the two, which takes a while to find
   */
  static boolean keepsCut(List<Attempt> earlier, double ndcgOfFactors, DoubleSupplier error) {
    double loss = (1 - SLIGHT_LOSS) * best(earlier).ndcgOfFactors - ndcgOfFactors;
    return loss <= 0 || (loss < ndcgOfFactors && loss <= ERRORS_FOR_A_CUT * error.getAsDouble());
  }

  /** The next trial that takes iterations, or null if none is left. */
  @Nullable Proposal next(List<Attempt> path) {
    Proposal best = best(path).tried;

    boolean mayWiden = wantsMoreColumns(path) && best.rank < maxRank;
    Proposal ridge = ridgeStep(path);
    // More columns need more ridge. One that fell for a small gain would make the next doubling
    // fail.
    boolean early = last(path).is(Change.WIDER) && !gainedLittle(path, Change.LOWER_RIDGE);
    if (ridge != null && (early || !mayWiden)) {
      return ridge;
    }
    return mayWiden
        ? new Proposal(Change.WIDER, Math.min(maxRank, 2 * best.rank), best.ridge)
        : null;
  }

  /**
   * Whether to look for a gap in the singular values of the best trial. That is if a doubling has
   * failed, or none was allowed: if every doubling gains, the data have no rank below the present
   * one. It waits for the end, since under too low a ridge even a cut of useful columns gains.
   */
  boolean endsWithCuts(List<Attempt> path) {
    return !fixedRank
        && of(path, Change.NARROWER).stream().noneMatch(Attempt::kept)
        && (path.get(0).tried.rank >= maxRank
            || !of(path, Change.WIDER).stream().allMatch(Attempt::kept));
  }

  /** The ranks to try a cut at, lowest first: those at the widest gaps between singular values. */
  static int[] cuts(double[] values, int above) {
    return IntStream.range(above + 1, values.length)
        .filter(rank -> values[rank - 1] > GAP * values[rank] + NEGLIGIBLE * values[0])
        .boxed()
        .sorted(Comparator.comparingDouble(rank -> -(values[rank - 1] - values[rank])))
        .limit(MOST_CUTS)
        .mapToInt(rank -> rank)
        .sorted()
        .toArray();
  }

  /** Whether only its limit keeps the rank from growing. */
  boolean isHeldDownByLimit(List<Attempt> path) {
    return !of(path, Change.WIDER).isEmpty()
        && wantsMoreColumns(path)
        && best(path).tried.rank == maxRank;
  }

  /** The trial that was kept last. */
  static Attempt best(List<Attempt> path) {
    return last(path.stream().filter(Attempt::kept).toList());
  }

  private boolean wantsMoreColumns(List<Attempt> path) {
    return !fixedRank
        && !hasGainFaded(path, Change.WIDER)
        && of(path, Change.WIDER).stream().allMatch(Attempt::kept);
  }

  /** Whether the last trial of a kind gained too little to try a costly one next. */
  private static boolean hasGainFaded(List<Attempt> path, Change change) {
    return gainedLittle(path, change) && last(of(path, change)).tried.rank >= COSTLY_RANK;
  }

  /** Whether the last trial of a kind was kept, but for less than {@link #PROMISING_GAIN}. */
  private static boolean gainedLittle(List<Attempt> path, Change change) {
    List<Attempt> trials = of(path, change);
    if (trials.isEmpty() || !last(trials).kept) {
      return false;
    }
    Attempt latest = last(trials);
    Attempt before = best(path.subList(0, path.indexOf(latest)));
    return latest.ndcg < PROMISING_GAIN * before.ndcg
        && (change != Change.WIDER || latest.ndcgOfFactors < PROMISING_GAIN * before.ndcgOfFactors);
  }

  /** The ridge falls while that gains. If its very first fall loses clearly, it rises instead. */
  private @Nullable Proposal ridgeStep(List<Attempt> path) {
    if (fixedRidge) {
      return null;
    }
    Proposal best = best(path).tried;
    List<Attempt> falls = of(path, Change.LOWER_RIDGE);
    if (falls.stream().allMatch(Attempt::kept)) {
      return best.ridge > LEAST_RIDGE && !hasGainFaded(path, Change.LOWER_RIDGE)
          ? new Proposal(Change.LOWER_RIDGE, best.rank, best.ridge * RIDGE_STEP)
          : null;
    }
    Attempt first = falls.get(0);
    boolean rises =
        first.ndcgOfFactors < CLEAR_LOSS * best(path.subList(0, path.indexOf(first))).ndcgOfFactors
            && of(path, Change.HIGHER_RIDGE).stream().allMatch(Attempt::kept)
            && best.ridge < GREATEST_RIDGE;
    return rises ? new Proposal(Change.HIGHER_RIDGE, best.rank, best.ridge / RIDGE_STEP) : null;
  }

  private static List<Attempt> of(List<Attempt> path, Change change) {
    return path.stream().filter(attempt -> attempt.is(change)).toList();
  }

  private static Attempt last(List<Attempt> path) {
    return path.get(path.size() - 1);
  }
}
