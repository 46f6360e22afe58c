package rankfill.core.internal.adaptive.search;

import rankfill.core.internal.dense.FloatMatrix;

/**
 * The numbers by which the rank search decides. A σ² is a share of the values' variance. A gain is
 * in units of σ²·(m + n), about that of a column that fits nothing but noise.
 */
public final class Thresholds {
  /** The features of a cold start. With the offsets' two columns they fill whole vectors. */
  public static final int START_RANK = 30;

  /** The columns that one search adds. */
  public static final int GROWTH = 8;

  /** Fresh columns get this many iterations to line up with the data before they can be dropped. */
  static final int FREE_ITERATIONS = 3;

  /** Weak columns grow slowly, and hardly move the objective in their first iterations. */
  static final int LEAST_ITERATIONS = 10;

  /** Over-relaxation of each row's step. It saves up to two thirds of the iterations. */
  static final double RELAXATION = 1.5;

  /** The conjugate-gradient steps of a row that must be solved closely; otherwise one is enough. */
  static final int CLOSE_STEPS = 3;

  /** The steps of a row that must stay non-negative, which converge more slowly. */
  static final int PROJECTED_STEPS = 6;

  /** At this σ² the data are fitted about as exactly as single precision allows. */
  static final double EXACT_NOISE = 3e-13;

  /** Below this σ², spurious columns no longer fade by themselves. */
  static final double NEARLY_EXACT_NOISE = 1e-4;

  /** The factors are too narrow if even the weakest column has this gain. */
  static final double GAIN_TO_WIDEN = 0.1;

  /** Learned priors make use of weaker columns. */
  static final double GAIN_TO_WIDEN_WITH_PRIORS = 0.05;

  /** The columns that fill one more vector. */
  static final int VECTOR = FloatMatrix.PADDING;

  /** A fading column within this factor of λ is waited for. */
  static final double NEAR_LAMBDA = 3;

  /** If no column has this gain, all may be noise. */
  static final double GAIN_OF_SIGNAL = 0.3;

  /**
   * Where every column has this gain, a little more work buys a visibly better fit: the tolerance
   * shrinks to {@link #TIGHTER}.
   */
  static final double GAIN_CLEAR_OF_NOISE = 1;

  static final double TIGHTER = 0.05;

  /** Columns are still fading while their summed gain falls below this share in an iteration. */
  static final double FADING = 0.95;

  /**
   * Weak true columns die while σ² is large, so the search is repeated once it has fallen to this
   * share.
   */
  static final double NOISE_FALL_TO_GROW = 0.25;

  /**
   * New data may hold what an old model lacks, so a warm start searches once σ², or the data, have
   * grown so much.
   */
  static final double NOISE_RISE_TO_GROW = 1.1;

  public static final double DATA_RISE_TO_GROW = 1.25;

  /**
   * With fewer entries for each user and item, the uncertainty of a wide start can drown true
   * columns.
   */
  static final double FEW_ENTRIES_PER_ID = 30;

  /**
   * A table with fewer entries may not bear the cost of offsets, and has too little to learn priors
   * from.
   */
  public static final int FEW_ENTRIES = 1000;

  /** A restart holds σ² at this share for its first iterations, so that columns can take root. */
  static final double RESTART_NOISE = 0.03;

  /**
   * A trial is given up if, at its present pace, it needs more iterations than this to catch up.
   */
  static final double TRIAL_PATIENCE = 100;

  /**
   * Offsets that nearly fit a sparse table let σ² creep toward 0, and the objective never levels.
   * They get this many iterations.
   */
  static final int ITERATIONS_AT_RANK_ZERO = 60;

  private Thresholds() {}
}
