package rankfill.core.internal.temporal;

import static rankfill.core.internal.PlainArrays.addScaled;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.ranking.Reason.SignalKind;
import rankfill.core.internal.ranking.Signal;
import rankfill.core.internal.ranking.Trait;

/**
 * Learns the signals' weights by multinomial logistic regression: a user chooses an item with a
 * probability in proportion to exp(score). A ridge pulls the weights toward their defaults. The
 * loss is convex, and Newton's method minimises it in a few passes.
 *
 * <p>The weights form one vector, with that of signal s and trait t at {@code t * SIGNALS + s}.
 */
final class ChoiceRegression {
  static final int SIGNALS = Signal.ALL.size();
  private static final int TRAITS = Trait.ALL.size();
  private static final int SIZE = SIGNALS * TRAITS;
  private static final int STRIDE = FloatMatrix.strideFor(SIGNALS);

  /** The ridges on the weights of an average user, and on what the traits add to them. */
  private static final double RIDGE = 30;

  private static final double TRAIT_RIDGE = 100;

  /** A signal with a narrow range needs a larger weight for the same effect. */
  private static final double BOUNDED_SHARE = 0.1;

  /** A user counts by the square root of the number of choices, up to this number. */
  private static final double MOST_CHOICES = 5;

  /** The search ends once a step promises less than this fall of the negative log-likelihood. */
  private static final double TOLERANCE = 10;

  private static final int MOST_PASSES = 30;

  /** Fewer users cannot show that a log has nothing to learn. */
  private static final int LEAST_USERS_TO_COMPARE = 100;

  /** The examples in one task. It is fixed, so that the sums do not depend on the threads. */
  private static final int BATCH = 256;

  private ChoiceRegression() {}

  static double[] defaults() {
    double[] weights = new double[SIZE];
    Signal.ALL.forEach(signal -> weights[signal.column()] = signal.defaultWeight());
    return weights;
  }

  /** The weights as a model holds them. */
  static Map<String, double[]> byName(double[] weights) {
    Map<String, double[]> named = new LinkedHashMap<>();
    for (Signal signal : Signal.ALL) {
      named.put(
          signal.key(),
          IntStream.range(0, TRAITS)
              .mapToDouble(t -> weights[t * SIGNALS + signal.column()])
              .toArray());
    }
    return named;
  }

  private static float[] scores(Example example, double[] weights, Kernels kernels) {
    float[] own = new float[STRIDE];
    for (int trait = 0; trait < TRAITS; trait++) {
      for (int k = 0; k < SIGNALS; k++) {
        own[k] += (float) (example.traits()[trait] * weights[trait * SIGNALS + k]);
      }
    }
    float[] scores = new float[example.values().rows()];
    for (int row = 0; row < scores.length; row++) {
      scores[row] = kernels.dot(own, 0, example.values().data(), row * STRIDE, STRIDE);
    }
    return scores;
  }

  /** Weights that order new items by their numbers of users, and known ones as by default. */
  private static double[] popularityAlone() {
    double[] weights = defaults();
    Arrays.setAll(weights, k -> isOfRepeats(k) ? weights[k] : 0);
    weights[Signal.POPULARITY.column()] = 1;
    return weights;
  }

  private static boolean isOfRepeats(int index) {
    return Signal.ALL.get(index % SIGNALS).kind() == SignalKind.REPEATS;
  }

  /**
   * Whether popularity alone predicts the users' new items as well as these weights do, to within
   * one standard error of the log-likelihood.
   */
  private static boolean isPopularityAsGood(List<Example> examples, double[] weights) {
    double[] popularity = popularityAlone();
    Kernels kernels = KernelChoice.create();
    double lead = 0;
    double squares = 0;
    int users = 0;
    for (Example example : examples) {
      double own =
          ofNewChoices(example, scores(example, weights, kernels))
              - ofNewChoices(example, scores(example, popularity, kernels));
      lead += own;
      squares += own * own;
      users += own == 0 ? 0 : 1;
    }
    return users >= LEAST_USERS_TO_COMPARE && lead < Math.sqrt(squares);
  }

  /** The mean log-likelihood of a user's choices among the new items, or 0 without any. */
  private static double ofNewChoices(Example example, float[] scores) {
    double sum = 0;
    double chosen = 0;
    int choices = 0;
    for (int row = 0; row < scores.length; row++) {
      if (example.values().get(row, Signal.KNOWN.column()) == 0) {
        sum += example.multiples()[row] * Math.exp(scores[row]);
        chosen += example.gains()[row] > 0 ? scores[row] : 0;
        choices += example.gains()[row] > 0 ? 1 : 0;
      }
    }
    return choices == 0 ? 0 : chosen / choices - Math.log(sum);
  }

  /**
   * The weights that fit these examples best. In a log with neither tastes nor trends those would
   * only follow chance, so there new items are ranked by popularity, and only repeats are learned.
   */
  static double[] learn(List<Example> examples, Workers workers) {
    double[] weights = fit(examples, defaults(), index -> true, workers);
    return isPopularityAsGood(examples, weights)
        ? fit(examples, popularityAlone(), ChoiceRegression::isOfRepeats, workers)
        : weights;
  }

  /** Minimises the loss from a start, over the weights that are free. */
  static double[] fit(List<Example> examples, double[] start, IntPredicate free, Workers workers) {
    double[] weights = start;
    Likelihood loss = loss(examples, weights, workers);
    double[] step = loss.newtonStep(free);
    double length = 1;
    for (int pass = 1; pass < MOST_PASSES; pass++) {
      double[] trial = weights.clone();
      double promised = 0;
      for (int k = 0; k < SIZE; k++) {
        trial[k] -= length * step[k];
        promised += length * step[k] * loss.gradient[k] / 2;
      }
      if (promised < TOLERANCE) {
        return trial;
      }
      Likelihood next = loss(examples, trial, workers);
      if (next.value < loss.value) {
        weights = trial;
        loss = next;
        step = loss.newtonStep(free);
        length = 1;
      } else {
        length /= 2;
      }
    }
    return weights;
  }

  /** The loss at these weights, with its ridge. */
  static Likelihood loss(List<Example> examples, double[] weights, Workers workers) {
    Likelihood total = new Likelihood();
    workers
        .map(
            (examples.size() + BATCH - 1) / BATCH,
            batch -> {
              Likelihood part = new Likelihood();
              examples
                  .subList(batch * BATCH, Math.min(examples.size(), (batch + 1) * BATCH))
                  .forEach(example -> part.add(example, weights));
              return part;
            })
        .forEach(total::add);
    double[] defaults = defaults();
    for (int k = 0; k < SIZE; k++) {
      total.value += ridge(k) * (weights[k] - defaults[k]) * (weights[k] - defaults[k]) / 2;
      total.gradient[k] += ridge(k) * (weights[k] - defaults[k]);
    }
    return total;
  }

  private static double ridge(int index) {
    return (index < SIGNALS ? RIDGE : TRAIT_RIDGE)
        * (Signal.ALL.get(index % SIGNALS).bounded() ? BOUNDED_SHARE : 1);
  }

  /** The negative log-likelihood of some examples, with its first and second derivatives. */
  static final class Likelihood {
    double value;
    final double[] gradient = new double[SIZE];

    /**
     * The Hessian has a block for each pair of traits. A user adds the covariance of the signals to
     * each, times the product of the two traits. Only the pairs with first ≥ second are held.
     */
    private final float[][] blocks = new float[TRAITS * (TRAITS + 1) / 2][STRIDE * STRIDE];

    private final float[] covariance = new float[STRIDE * STRIDE];
    private final Kernels kernels = KernelChoice.create();
    private int[] rows = new int[0];
    private float[] centered = new float[0];

    private void add(Example example, double[] weights) {
      FloatMatrix values = example.values();
      int count = values.rows();
      if (rows.length < count) {
        rows = IntStream.range(0, count).toArray();
        centered = new float[count * STRIDE];
      }
      float[] scores = scores(example, weights, kernels);
      float top = Float.NEGATIVE_INFINITY;
      double choices = 0;
      for (int row = 0; row < count; row++) {
        top = Math.max(top, scores[row]);
        choices += example.gains()[row];
      }
      float[] chances = new float[count];
      double sum = 0;
      for (int row = 0; row < count; row++) {
        chances[row] =
            example.multiples()[row] * (float) Math.exp(Math.max(-40, scores[row] - top));
        sum += chances[row];
      }
      double importance = Math.sqrt(Math.min(choices, MOST_CHOICES));
      float[] errors = new float[count];
      value += importance * Math.log(sum);
      for (int row = 0; row < count; row++) {
        chances[row] = (float) (chances[row] / sum);
        errors[row] = (float) (chances[row] - example.gains()[row] / choices);
        value -= importance * example.gains()[row] / choices * (scores[row] - top);
      }
      addGradient(example, errors, importance);
      setCovariance(values, chances);
      addCovariance(example.traits(), importance);
    }

    private void addGradient(Example example, float[] errors, double importance) {
      float[] slope = new float[STRIDE];
      kernels.combine(errors, example.values(), rows, 0, errors.length, slope, 0);
      for (int k = 0; k < SIZE; k++) {
        gradient[k] += importance * example.traits()[k / SIGNALS] * slope[k % SIGNALS];
      }
    }

    private void addCovariance(double[] traits, double importance) {
      for (int first = 0, block = 0; first < TRAITS; first++) {
        for (int second = 0; second <= first; second++) {
          double factor = importance * traits[first] * traits[second];
          addScaled((float) factor, covariance, blocks[block++]);
        }
      }
    }

    /** The rows are centered first, because single precision cannot subtract the means later. */
    private void setCovariance(FloatMatrix values, float[] chances) {
      float[] mean = new float[STRIDE];
      kernels.combine(chances, values, rows, 0, chances.length, mean, 0);
      float[] cells = values.data();
      for (int row = 0; row < chances.length; row++) {
        float root = (float) Math.sqrt(chances[row]);
        for (int k = 0; k < STRIDE; k++) {
          centered[row * STRIDE + k] = root * (cells[row * STRIDE + k] - mean[k]);
        }
      }
      FloatMatrix table = new FloatMatrix(centered, STRIDE);
      Arrays.fill(covariance, 0);
      for (int k = 0; k < SIGNALS; k += Kernels.PANEL) {
        kernels.multiply(
            centered,
            k,
            1,
            STRIDE,
            table,
            0,
            chances.length,
            STRIDE,
            covariance,
            k * STRIDE,
            STRIDE);
      }
    }

    private void add(Likelihood other) {
      value += other.value;
      Arrays.setAll(gradient, k -> gradient[k] + other.gradient[k]);
      for (int block = 0; block < blocks.length; block++) {
        addScaled(1, other.blocks[block], blocks[block]);
      }
    }

    /** The second derivative by two of the weights, with the ridge. */
    double curvature(int i, int k) {
      int first = Math.max(i, k) / SIGNALS;
      int second = Math.min(i, k) / SIGNALS;
      return blocks[first * (first + 1) / 2 + second][i % SIGNALS * STRIDE + k % SIGNALS]
          + (i == k ? ridge(i) : 0);
    }

    private double[] newtonStep(IntPredicate free) {
      int[] moving = IntStream.range(0, SIZE).filter(free).toArray();
      int size = moving.length;
      Matrix inverse =
          Decompositions.inverse(Matrix.of(size, size, (i, k) -> curvature(moving[i], moving[k])))
              .matrix();
      double[] step = new double[SIZE];
      for (int i = 0; i < size; i++) {
        for (int k = 0; k < size; k++) {
          step[moving[i]] += inverse.get(i, k) * gradient[moving[k]];
        }
      }
      return step;
    }
  }
}
