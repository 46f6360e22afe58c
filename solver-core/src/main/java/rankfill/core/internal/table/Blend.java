package rankfill.core.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.Matrix;

/**
 * A weighted mean of a gap's estimates, fitted to hidden cells by least absolute error. It starts
 * from weights that follow each estimator's own error. Four stages then move it toward or away from
 * each estimate and the field's median: for all cells, for emptier and fuller rows, for each kind
 * of gap and for each field, as far as those have the hidden cells to justify it.
 */
final class Blend {
  /** It takes about so many independent cells to move the blend: all, of one kind, of one field. */
  private static final double OVERALL_PULL = 60;

  private static final double KIND_PULL = 30;
  private static final double FIELD_PULL = 200;

  private static final int ITERATIONS = 4;

  /** For each group of gaps, the share of the way that the blend moves toward each estimate. */
  private record BlendStage(ToIntFunction<Gap> group, double[][] moves) {}

  private final int count;
  private final double[] start;
  private final List<BlendStage> stages = new ArrayList<>();

  /**
   * Fits the weights.
   *
   * @param count the estimates to use, from the first
   * @param truth the value of each hidden cell, on the scale of its estimates
   */
  Blend(List<Gap> hidden, double[] truth, int count, boolean ordered, int fields) {
    this.count = count;
    double[] merits = merits(hidden, truth, IntStream.range(0, truth.length).toArray());
    double[] weights = Arrays.stream(merits, 0, count).map(merit -> Math.pow(merit, 8)).toArray();
    double total = Arrays.stream(weights).sum();
    start =
        Arrays.stream(weights).map(weight -> total > 0 ? weight / total : 1.0 / count).toArray();
    if (count > 1) {
      double alike = cellsAlike(hidden, truth);
      addStage(hidden, truth, 1, gap -> 0, alike * OVERALL_PULL);
      addStage(hidden, truth, Gap.EMPTINESSES, Gap::emptiness, alike * KIND_PULL);
      addStage(hidden, truth, Gap.KINDS, gap -> gap.kind(ordered), alike * KIND_PULL);
      addStage(hidden, truth, fields, Gap::field, alike * FIELD_PULL);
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
    double blend = 0;
    for (int e = 0; e < count; e++) {
      blend += start[e] * gap.estimates()[e];
    }
    for (BlendStage stage : stages) {
      double[] moves = stage.moves[stage.group.applyAsInt(gap)];
      double before = blend;
      for (int e = 0; e <= count; e++) {
        blend += moves[e] * (estimate(gap, e) - before);
      }
    }
    return blend;
  }

  /** The field's median, which is 0 on this scale, follows the estimators. */
  private double estimate(Gap gap, int index) {
    return index < count ? gap.estimates()[index] : 0;
  }

  /** For each estimate, the least error of any on some cells, as a share of its own. */
  private double[] merits(List<Gap> hidden, double[] truth, int[] cells) {
    double[] errors = new double[count + 1];
    for (int k : cells) {
      for (int e = 0; e <= count; e++) {
        errors[e] += Math.abs(truth[k] - estimate(hidden.get(k), e));
      }
    }
    double least = Arrays.stream(errors).min().orElseThrow() + 1e-30;
    return Arrays.stream(errors).map(error -> least / (error + 1e-30)).toArray();
  }

  /**
   * How many cells say only as much as one independent cell. The errors along one gap of a series
   * tend to have one sign, so a hidden day is hardly more evidence than a hidden hour.
   */
  private double cellsAlike(List<Gap> hidden, double[] truth) {
    Integer[] order = IntStream.range(0, truth.length).boxed().toArray(Integer[]::new);
    Arrays.sort(
        order,
        Comparator.comparingLong(k -> ((long) hidden.get(k).field() << 32) + hidden.get(k).row()));
    double squares = 0;
    double signs = 0;
    Gap last = null;
    for (int k : order) {
      Gap gap = hidden.get(k);
      if (last != null && (gap.field() != last.field() || gap.row() != last.row() + 1)) {
        squares += signs * signs;
        signs = 0;
      }
      signs += Math.signum(truth[k] - predict(gap));
      last = gap;
    }
    return Math.max(1, (squares + signs * signs) / Math.max(1, truth.length));
  }

  /** Lowers the errors that are left in each group. A poor estimate is harder to move toward. */
  private void addStage(
      List<Gap> hidden, double[] truth, int groups, ToIntFunction<Gap> group, double pull) {
    List<IntStream.Builder> members = Stream.generate(IntStream::builder).limit(groups).toList();
    for (int k = 0; k < truth.length; k++) {
      members.get(group.applyAsInt(hidden.get(k))).add(k);
    }
    double[][] moves = new double[groups][count + 1];
    for (int g = 0; g < groups; g++) {
      int[] cells = members.get(g).build().toArray();
      if (cells.length < 5) {
        continue;
      }
      double[] merits = merits(hidden, truth, cells);
      Arrays.setAll(merits, e -> merits[e] * merits[e]);
      double[][] inputs = new double[cells.length][count + 1];
      double[] errors = new double[cells.length];
      for (int k = 0; k < cells.length; k++) {
        Gap gap = hidden.get(cells[k]);
        double blend = predict(gap);
        errors[k] = truth[cells[k]] - blend;
        for (int e = 0; e <= count; e++) {
          inputs[k][e] = merits[e] * (estimate(gap, e) - blend);
        }
      }
      double[] solution = leastAbsolute(inputs, errors, pull);
      Arrays.setAll(moves[g], e -> merits[e] * solution[e]);
    }
    stages.add(new BlendStage(group, moves));
  }

  /** A regression by iteratively reweighted least squares, with a ridge toward 0. */
  private static double[] leastAbsolute(double[][] inputs, double[] targets, double pull) {
    int count = inputs[0].length;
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
  private static void accumulate(
      double[] input,
      double target,
      double[] solution,
      double floor,
      double[][] gram,
      double[] right) {
    int count = input.length;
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
