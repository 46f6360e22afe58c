package rankfill.core.internal.option;

import static rankfill.core.internal.Checks.require;
import static rankfill.core.internal.option.SolverKind.ADAPTIVE;
import static rankfill.core.internal.option.SolverKind.DIRECT;
import static rankfill.core.internal.option.SolverKind.IMPLICIT;
import static rankfill.core.internal.option.SolverKind.PALM;
import static rankfill.core.internal.option.SolverKind.RELAXED;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import rankfill.core.Duplicates;
import rankfill.core.LossKind;
import rankfill.core.RankingGoal;
import rankfill.core.Settings;
import rankfill.core.Solver;
import rankfill.core.Tuning;

/**
 * The settings of a fit. Flags, job-file keys, Spark ML's params, the summary's {@code settings}
 * and a checkpoint's fingerprint all follow from these lines. Their order is part of the checkpoint
 * format, so a new option goes last.
 */
public final class Options {
  private static final List<Option<?>> DECLARED = new ArrayList<>();
  private static final SolverKind[] PAPER = {RELAXED, DIRECT, PALM};
  private static final SolverKind[] EXPLICIT = {ADAPTIVE, RELAXED, DIRECT, PALM};

  /** Checkpoint format 1 lists this many options by position. */
  private static final int POSITIONAL = 18;

  public static final Option<Solver> SOLVER =
      declare("solver", Solver.class, "adaptive, or the paper's relaxed, direct or palm")
          .byDefault(Solver.ADAPTIVE)
          .labelled("NAME")
          .appliesTo(EXPLICIT);
  public static final Option<LossKind> LOSS =
      declare("loss", LossKind.class, "squared, huber (against outliers) or quantile")
          .byDefault(LossKind.SQUARED)
          .labelled("NAME")
          .appliesTo(EXPLICIT);
  public static final Option<Long> SEED =
      declare("seed", Long.class, "the seed of the random start and of the holdout")
          .byDefault(0L)
          .labelled("N");
  public static final Option<Boolean> LINE_SEARCH =
      on("lineSearch", "the line search of the paper's solvers").appliesTo(PAPER);
  public static final Option<Boolean> DIMENSION_REDUCTION =
      on("dimensionReduction", "the removal of zero columns by the paper's solvers")
          .appliesTo(PAPER);
  public static final Option<Boolean> CONSISTENCY =
      on("consistency", "the sparsity consistency of the paper's solvers")
          .appliesTo(RELAXED, DIRECT)
          .harmlessAs(false);
  public static final Option<Double> QUANTILE =
      declare("quantile", Double.class, "the quantile of the quantile loss; unset, the median")
          .within("lie strictly between 0 and 1", q -> q > 0 && q < 1)
          .labelled("Q")
          .appliesTo(EXPLICIT);
  public static final Option<Double> LOSS_WIDTH =
      declare(
              "lossWidth",
              Double.class,
              "the residual at which a robust loss turns linear; unset, it is estimated")
          .within("be positive", x -> x > 0 && Double.isFinite(x))
          .appliesTo(EXPLICIT);
  public static final Option<Double> LAMBDA =
      notNegative(
              "lambda",
              "the penalty on a column, or for implicit feedback the ridge; unset, the fit chooses it")
          .asParam("rankPenalty");
  public static final Option<Integer> RANK =
      atLeast(0, "rank", "a fixed rank; unset, the fit finds it").labelled("R");
  public static final Option<Integer> MAX_RANK =
      atLeast(0, "maxRank", "the most columns the factors may have").labelled("D");
  public static final Option<Double> CENTER =
      declare("center", Double.class, "a constant subtracted from the values first")
          .within("be a finite number", Double::isFinite)
          .appliesTo(EXPLICIT);
  public static final Option<Boolean> OFFSETS =
      declare(
              "offsets",
              Boolean.class,
              "the adaptive solver's mean, and its offset for each user and item")
          .appliesTo(ADAPTIVE)
          .harmlessAs(false);
  public static final Option<Integer> MAX_ITER =
      atLeast(1, "maxIter", "the iteration limit; unset, the solver's own");
  public static final Option<Double> TOL =
      notNegative(
              "tol", "the change of the objective that counts as converged; 0 runs to the limit")
          .appliesTo(EXPLICIT);
  public static final Option<Tuning> TUNING =
      declare(
              "tuning",
              Tuning.class,
              "the paper's preset: simulated or real; unset, real for a rating scale")
          .labelled("NAME")
          .appliesTo(PAPER);
  public static final Option<Double> CLIP_MIN =
      limit("clipMin", "the least prediction; with clipMax unset too, rating scales are clipped");
  public static final Option<Double> CLIP_MAX = limit("clipMax", "the greatest prediction");
  public static final Option<Duplicates> DUPLICATES =
      declare(
              "duplicates",
              Duplicates.class,
              "what a repeated pair becomes: mean, first, last, min, max or fail")
          .byDefault(Duplicates.MEAN)
          .labelled("RULE")
          .appliesTo(EXPLICIT);
  public static final Option<Boolean> IMPLICIT_PREFS =
      declare(
              "implicitPrefs",
              Boolean.class,
              "entries are events, such as clicks or purchases, and not ratings")
          .byDefault(false)
          .asFlag("implicit")
          .appliesTo(IMPLICIT);
  public static final Option<Boolean> NEIGHBOURS =
      on(
              "neighbours",
              "the neighbour term in lists from implicit feedback, for which the model holds the users' histories")
          .appliesTo(IMPLICIT);
  public static final Option<Boolean> PRIORS =
      on("priors", "the adaptive solver's learned priors and its noise for each user and item")
          .appliesTo(ADAPTIVE);
  public static final Option<Boolean> NONNEGATIVE =
      declare("nonnegative", Boolean.class, "no factor entry is negative")
          .byDefault(false)
          .appliesTo(ADAPTIVE, IMPLICIT);
  public static final Option<RankingGoal> GOAL =
      declare(
              "goal",
              RankingGoal.class,
              "what lists from events with times are for: period (the days ahead) or next (a user's next event)")
          .byDefault(RankingGoal.PERIOD)
          .labelled("NAME")
          .appliesTo(IMPLICIT);
  public static final Option<String> HORIZON =
      declare(
              "horizon",
              String.class,
              "how long lists must serve, such as 7d or 12h; unset, as long as the last twentieth of the events took")
          .within(
              "be a length such as 30m, 12h, 7d or 2w, or a plain number if the times are such",
              text -> Horizon.parse(text).amount() > 0)
          .labelled("LENGTH")
          .appliesTo(IMPLICIT);

  public static final List<Option<?>> ALL = Collections.unmodifiableList(DECLARED);

  private Options() {}

  /** Refuses settings that contradict each other, or that the chosen solver would ignore. */
  public static void check(Settings s) {
    SolverKind solver = SolverKind.of(s);
    for (Option<?> option : ALL) {
      require(
          !option.ignoredBy(solver, s.get(option)),
          "%s does not apply to the %s solver, only to: %s.",
          option,
          solver.label(),
          option.solvers().stream().map(SolverKind::label).collect(Collectors.joining(", ")));
    }
    require(
        s.lambda() == null || s.rank() == null || solver == IMPLICIT,
        "Give lambda or rank, not both: each decides the rank.");
    require(
        s.rank() == null || s.maxRank() == null || s.rank() <= s.maxRank(),
        "rank %d is above %s %d.",
        s.rank(),
        MAX_RANK,
        s.maxRank());
    require(
        s.quantile() == null || s.loss() == LossKind.QUANTILE,
        "%s applies only to the quantile loss.",
        QUANTILE);
    require(
        s.lossWidth() == null || s.loss() != LossKind.SQUARED,
        "%s applies only to the huber and quantile losses.",
        LOSS_WIDTH);
  }

  /** The settings in force under the chosen solver, as numbers, booleans and text. */
  public static Map<String, Object> describe(Settings settings) {
    Map<String, Object> described = new LinkedHashMap<>();
    for (Option<?> option : ALL) {
      Object value = settings.get(option);
      // The goal applies only if the entries have times, which settings do not know.
      boolean applies = option.solvers().contains(SolverKind.of(settings)) && option != GOAL;
      if (option == CONSISTENCY && SolverKind.of(settings) == PALM) {
        described.put(option.name(), false);
      } else if (value != null
          && (applies || !value.equals(option.defaultValue()))
          && !(value instanceof Double limit && limit.isInfinite())) {
        described.put(
            option.name(),
            value instanceof Enum<?> choice ? choice.name().toLowerCase(Locale.ROOT) : value);
      }
    }
    return described;
  }

  /**
   * The settings as a checkpoint's fingerprint takes them. An option that format 1 lacks counts
   * only where it is not at its default. Two never count: the entries' own fingerprint covers
   * {@code duplicates}, and the solver's state says whether it has {@code priors}.
   */
  public static String fingerprint(Settings settings) {
    List<String> parts = new ArrayList<>();
    for (Option<?> option : ALL) {
      Object value = settings.get(option);
      String text =
          value instanceof Double number ? Double.toHexString(number) : String.valueOf(value);
      if (parts.size() < POSITIONAL) {
        parts.add(text);
      } else if (option != DUPLICATES
          && option != PRIORS
          && !Objects.equals(value, option.defaultValue())) {
        parts.add(option.name() + "=" + text);
      }
    }
    return String.join(",", parts);
  }

  private static <T> Option<T> declare(String name, Class<T> type, String help) {
    Option<T> option = new Option<>(name, type, help);
    DECLARED.add(option);
    return option;
  }

  private static Option<Boolean> on(String name, String help) {
    return declare(name, Boolean.class, help).byDefault(true);
  }

  private static Option<Integer> atLeast(int least, String name, String help) {
    return declare(name, Integer.class, help)
        .within(least == 0 ? "be zero or positive" : "be at least " + least, n -> n >= least)
        .labelled("N");
  }

  private static Option<Double> notNegative(String name, String help) {
    return declare(name, Double.class, help)
        .within("be zero or positive", x -> x >= 0 && Double.isFinite(x));
  }

  /** The two limits share the flag {@code --clip}. */
  private static Option<Double> limit(String name, String help) {
    return declare(name, Double.class, help)
        .within("be a number", x -> !x.isNaN())
        .asFlag(null)
        .appliesTo(EXPLICIT);
  }
}
