package rankfill.core.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.Matrix;

/**
 * A weighted sum of a gap's estimates, fitted to hidden cells by least absolute error. The weights
 * are found for all cells first. They are then adjusted for emptier and fuller rows, for each kind
 * of gap and for each field, as far as those have the hidden cells to justify it.
 */
final class Blend {
  /** It takes about so many cells to move the weights: in all, of one kind, or of one field. */
  private static final double OVERALL_PULL = 60;

  private static final double KIND_PULL = 30;
  private static final double FIELD_PULL = 200;
  private static final int ITERATIONS = 4;

  private final int count;
  private final boolean ordered;
  private final double[][] overall;
  private final double[][] byEmptiness;
  private final double[][] byKind;
  private final double[][] byField;

  /**
   * Fits the weights.
   *
   * @param count the estimates to use, from the first
   * @param truth the value of each hidden cell, on the scale of its estimates
   */
  Blend(List<Gap> hidden, double[] truth, int count, boolean ordered, int fields) {
    this.count = count;
    this.ordered = ordered;
    overall = new double[][] {byOwnErrors(hidden, truth)};
    byEmptiness = new double[Gap.EMPTINESSES][count];
    byKind = new double[Gap.KINDS][count];
    byField = new double[fields][count];
    if (count > 1) {
      adjust(hidden, truth, overall, gap -> 0, OVERALL_PULL);
      adjust(hidden, truth, byEmptiness, Gap::emptiness, KIND_PULL);
      adjust(hidden, truth, byKind, gap -> gap.kind(ordered), KIND_PULL);
      adjust(hidden, truth, byField, Gap::field, FIELD_PULL);
    }
  }

  /** Predicts each hidden cell by a blend that was fitted to those of other rows. */
  static double[] crossValidated(
      List<Gap> hidden, double[] truth, int count, boolean ordered, int rows, int fields) {
    int folds = hidden.size() < 3000 ? 4 : 2;
    // Long stretches of rows, because the errors within one gap are alike.
    int[] foldOf =
        hidden.stream().mapToInt(gap -> (int) (8L * folds * gap.row() / rows) % folds).toArray();
    double[] predicted = new double[truth.length];
    for (int fold = 0; fold < folds; fold++) {
      int tested = fold;
      int[] others = IntStream.range(0, truth.length).filter(k -> foldOf[k] != tested).toArray();
      Blend blend =
          new Blend(
              Arrays.stream(others).mapToObj(hidden::get).toList(),
              Arrays.stream(others).mapToDouble(k -> truth[k]).toArray(),
              count,
              ordered,
              fields);
      for (int k = 0; k < truth.length; k++) {
        if (foldOf[k] == fold) {
          predicted[k] = blend.predict(hidden.get(k));
        }
      }
    }
    return predicted;
  }

  double predict(Gap gap) {
    double[] ofKind = byKind[gap.kind(ordered)];
    double[] ofField = byField[gap.field()];
    double sum = 0;
    for (int e = 0; e < count; e++) {
      sum +=
          (overall[0][e] + byEmptiness[gap.emptiness()][e] + ofKind[e] + ofField[e])
              * gap.estimates()[e];
    }
    return sum;
  }

  /** The first weights: equally good estimators are averaged, and a far better one stands alone. */
  private double[] byOwnErrors(List<Gap> hidden, double[] truth) {
    double[] errors = new double[count];
    for (int k = 0; k < truth.length; k++) {
      for (int e = 0; e < count; e++) {
        errors[e] += Math.abs(truth[k] - hidden.get(k).estimates()[e]);
      }
    }
    double least = Arrays.stream(errors).min().orElseThrow() + 1e-30;
    double[] weights = Arrays.stream(errors).map(e -> Math.pow(least / (e + 1e-30), 8)).toArray();
    double total = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  /** Changes each group's weights so as to lower the errors that are left in that group. */
  private void adjust(
      List<Gap> hidden, double[] truth, double[][] weights, ToIntFunction<Gap> group, double pull) {
    List<List<Integer>> members = new ArrayList<>();
    Arrays.stream(weights).forEach(unused -> members.add(new ArrayList<>()));
    double[] errors = new double[truth.length];
    for (int k = 0; k < truth.length; k++) {
      members.get(group.applyAsInt(hidden.get(k))).add(k);
      errors[k] = truth[k] - predict(hidden.get(k));
    }
    for (int g = 0; g < weights.length; g++) {
      List<Integer> own = members.get(g);
      if (own.size() >= 5) {
        double[] change =
            leastAbsolute(
                own.stream().map(k -> hidden.get(k).estimates()).toArray(double[][]::new),
                own.stream().mapToDouble(k -> errors[k]).toArray(),
                pull);
        for (int e = 0; e < count; e++) {
          weights[g][e] += change[e];
        }
      }
    }
  }

  /** A regression by iteratively reweighted least squares, with a ridge toward 0. */
  private double[] leastAbsolute(double[][] inputs, double[] targets, double pull) {
    double usual = Arrays.stream(targets).map(Math::abs).average().orElse(0) + 1e-12;
    double[] solution = new double[count];
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      double[][] gram = new double[count][count];
      double[] right = new double[count];
      for (int k = 0; k < targets.length; k++) {
        accumulate(inputs[k], targets[k], solution, usual / 2, gram, right);
      }
      Matrix inverse =
          Decompositions.inverse(
                  Matrix.of(
                      count,
                      count,
                      (a, b) ->
                          a == b
                              ? gram[a][a] * (1 + 1e-10) + pull * usual
                              : gram[Math.max(a, b)][Math.min(a, b)]))
              .matrix();
      solution = inverse.times(Matrix.of(count, 1, (a, b) -> right[a])).transpose().row(0);
    }
    return solution;
  }

  /** Adds one cell, weighted by 1 over its error. Errors under the floor count as squared ones. */
  private void accumulate(
      double[] input,
      double target,
      double[] solution,
      double floor,
      double[][] gram,
      double[] right) {
    double error = target;
    for (int a = 0; a < count; a++) {
      error -= solution[a] * input[a];
    }
    double weight = 1 / Math.max(Math.abs(error), floor);
    for (int a = 0; a < count; a++) {
      double weighted = weight * input[a];
      right[a] += weighted * target;
      for (int b = 0; b <= a; b++) {
        gram[a][b] += weighted * input[b];
      }
    }
  }
}
