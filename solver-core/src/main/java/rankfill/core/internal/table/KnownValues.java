package rankfill.core.internal.table;

import java.util.Arrays;
import rankfill.core.internal.engine.DataSummary;

/** The known values of one field of a table, or of all its fields together. */
final class KnownValues {
  /** So many values of one sign show that the others have it too. */
  private static final int ENOUGH_FOR_SIGN = 10;

  private final double[] sorted;
  private final int distinct;

  KnownValues(double[] values) {
    sorted = Arrays.stream(values).filter(x -> !Double.isNaN(x)).sorted().toArray();
    int changes = 0;
    for (int k = 0; k < sorted.length; k++) {
      changes += k == 0 || sorted[k] != sorted[k - 1] ? 1 : 0;
    }
    distinct = changes;
  }

  double[] sorted() {
    return sorted;
  }

  int count() {
    return sorted.length;
  }

  double min() {
    return sorted[0];
  }

  double max() {
    return sorted[sorted.length - 1];
  }

  double median() {
    return sorted[(sorted.length - 1) / 2] / 2 + sorted[sorted.length / 2] / 2;
  }

  /** The least value above 0, or NaN. */
  double leastPositive() {
    return Arrays.stream(sorted).filter(x -> x > 0).findFirst().orElse(Double.NaN);
  }

  boolean isRatingScale() {
    return DataSummary.isRatingScale(distinct, sorted.length);
  }

  private boolean isConstant() {
    return distinct == 1 && sorted.length >= ENOUGH_FOR_SIGN;
  }

  /** Whether the values are enough to say that none is below 0, or that none is above. */
  private boolean showsSign() {
    return sorted.length >= ENOUGH_FOR_SIGN && (min() >= 0 || max() <= 0);
  }

  /** Whether {@link #limit} has anything to go by. */
  boolean showsLimits() {
    return sorted.length >= ENOUGH_FOR_SIGN;
  }

  /** Brings an estimate into a rating scale's range, or to the sign that all values have. */
  double limit(double estimate) {
    if (isRatingScale() || isConstant()) {
      return Math.max(min(), Math.min(max(), estimate));
    }
    if (showsSign() && min() >= 0) {
      return estimate > 0 ? estimate : min();
    }
    return showsSign() && estimate >= 0 ? max() : estimate;
  }
}
