package rankfill.core.internal.adaptive.search;

/**
 * The numbers by which the rank search decides. The noise's variance σ² is given as a share of the
 * values' variance. A column's gain is by how much it lowers the loss. It is given in units of
 * σ²·(m + n) for m users and n items, which is about what a column gains by fitting nothing but
 * noise.
 */
public final class Thresholds {
  /**
   * The rank at which a cold start begins. With the offsets' two columns a row has 32 numbers,
   * which is a whole number of the processor's vectors.
   */
  public static final int START_RANK = 30;

  /** The most columns that a growth or a restart adds. */
  public static final int GROWTH = 8;

  /** Fresh columns get this many iterations to line up with the data before they can be dropped. */
  static final int FREE_ITERATIONS = 3;

  /**
   * A fit goes on for at least so many iterations after adding columns, because weak ones grow
   * slowly and hardly move the objective at first.
   */
  static final int LEAST_ITERATIONS = 10;

  /**
   * A row's step is multiplied by this (successive over-relaxation), which saves up to two thirds
   * of the iterations.
   */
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

  /** The same under learned priors, which make use of weaker columns. */
  static final double GAIN_TO_WIDEN_WITH_PRIORS = 0.05;

  /** The search waits for a fading column to be dropped if its gain is under so many times λ. */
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
   * Weak true columns are dropped while σ² is large, so columns are added again once σ² has fallen
   * to this share.
   */
  static final double NOISE_FALL_TO_GROW = 0.25;

  /**
   * New data may hold structure that an old model lacks, so a warm start adds columns once σ² has
   * grown by this factor.
   */
  static final double NOISE_RISE_TO_GROW = 1.1;

  /**
   * After so many iterations, a start that had seen the test entries lowers their RMSE by less than
   * half a percent.
   */
  static final int ITERATIONS_TO_FORGET = 7;

  /**
   * Data with fewer entries for each user and item count as sparse. There, 30 random columns leave
   * so much uncertainty that the ridge can shrink the true ones away too.
   */
  static final double FEW_ENTRIES_PER_ID = 30;

  /**
   * A table with fewer entries may not bear the cost of offsets, and has too little to learn priors
   * from.
   */
  public static final int FEW_ENTRIES = 1000;

  /** A restart holds σ² at this share for its first iterations, so that its columns can grow. */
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
