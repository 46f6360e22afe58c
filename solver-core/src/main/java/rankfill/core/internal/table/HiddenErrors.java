package rankfill.core.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import rankfill.core.internal.table.FieldQuality.FilledBy;

/**
 * The errors on the hidden cells, and what follows from them: which fields are better filled by a
 * simple rule, and how far off a fill may be.
 */
final class HiddenErrors {
  /** A figure of a field or a kind starts from that of all cells, which counts as so many cells. */
  private static final double PRIOR_CELLS = 2;

  /** With so many hidden cells, a field's own errors count as much as the table's. */
  private static final double TRUSTED_CELLS = 25;

  /** What each rule puts into a gap, in the field's own unit. */
  record Fills(double blend, double median, double interpolation) {
    double by(FilledBy rule) {
      return switch (rule) {
        case BLEND -> blend;
        case MEDIAN -> median;
        case INTERPOLATION -> interpolation;
      };
    }
  }

  /** A hidden cell's value, and what the rules made of it. */
  record HiddenResult(Gap gap, double truth, Fills fills) {
    double error(FilledBy rule) {
      return Math.abs(truth - fills.by(rule));
    }
  }

  private final List<List<HiddenResult>> byField = new ArrayList<>();
  private final int count;
  private final boolean ordered;
  private final FilledBy[] rules;
  private final double[] fieldVariances;
  private final double[] kindFactors;

  /** Takes the outcomes. A field gets the best of the allowed rules. */
  HiddenErrors(
      List<HiddenResult> outcomes, FieldScale[] scales, List<FilledBy> allowed, boolean ordered) {
    this.ordered = ordered;
    count = outcomes.size();
    Arrays.stream(scales).forEach(unused -> byField.add(new ArrayList<>()));
    outcomes.forEach(outcome -> byField.get(outcome.gap().field()).add(outcome));
    rules = chooseRules(allowed);

    double[] squares = new double[outcomes.size()];
    Arrays.setAll(
        squares,
        k -> {
          HiddenResult outcome = outcomes.get(k);
          FieldScale scale = scales[outcome.gap().field()];
          double fill = outcome.fills().by(rules[outcome.gap().field()]);
          return Math.pow(scale.apply(outcome.truth()) - scale.apply(fill), 2);
        });
    fieldVariances =
        shrunkMeans(
            scales.length, squares.length, k -> outcomes.get(k).gap().field(), k -> squares[k]);
    kindFactors =
        shrunkMeans(
            Gap.KINDS,
            squares.length,
            k -> outcomes.get(k).gap().kind(ordered),
            k -> squares[k] / (fieldVariances[outcomes.get(k).gap().field()] + 1e-30));
  }

  /**
   * A few hidden cells can mislead, so a field's errors are judged together with the table's. For
   * that, each is taken relative to the sum of all rules' errors in its field.
   */
  private FilledBy[] chooseRules(List<FilledBy> allowed) {
    FilledBy[] chosen = new FilledBy[byField.size()];
    double[] least = new double[byField.size()];
    Arrays.fill(chosen, FilledBy.BLEND);
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    for (FilledBy rule : allowed) {
      double[] shares = new double[byField.size()];
      double overall = 0;
      for (int field = 0; field < shares.length; field++) {
        double all = 0;
        for (FilledBy other : allowed) {
          all += meanError(field, other);
        }
        shares[field] = all > 0 ? meanError(field, rule) / all : 0;
        overall += shares[field] * hidden(field);
      }
      overall /= Math.max(1, count);
      for (int field = 0; field < shares.length; field++) {
        double doubt = Math.pow(TRUSTED_CELLS, 2) / Math.max(1, hidden(field));
        double score = shares[field] * hidden(field) + overall * doubt;
        if (score < least[field]) {
          least[field] = score;
          chosen[field] = rule;
        }
      }
    }
    return chosen;
  }

  private static double[] shrunkMeans(
      int groups, int count, IntUnaryOperator group, IntToDoubleFunction value) {
    double overall = IntStream.range(0, count).mapToDouble(value).average().orElse(Double.NaN);
    double[] sums = new double[groups];
    int[] counts = new int[groups];
    for (int k = 0; k < count; k++) {
      sums[group.applyAsInt(k)] += value.applyAsDouble(k);
      counts[group.applyAsInt(k)]++;
    }
    Arrays.setAll(sums, g -> (sums[g] + PRIOR_CELLS * overall) / (counts[g] + PRIOR_CELLS));
    return sums;
  }

  FilledBy rule(int field) {
    return rules[field];
  }

  int hidden() {
    return count;
  }

  int hidden(int field) {
    return byField.get(field).size();
  }

  double meanError(int field, FilledBy rule) {
    return byField.get(field).stream().mapToDouble(o -> o.error(rule)).average().orElse(Double.NaN);
  }

  /** The standard deviation of a gap's value about its fill, on the field's scale. */
  double deviation(Gap gap) {
    return Math.sqrt(fieldVariances[gap.field()] * kindFactors[gap.kind(ordered)]);
  }
}
