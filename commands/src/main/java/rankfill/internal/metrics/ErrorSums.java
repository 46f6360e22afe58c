package rankfill.internal.metrics;

import java.io.Serializable;
import rankfill.internal.summary.Figures;

/** Sums of errors, from which RMSE and MAE follow. */
final class ErrorSums implements Serializable {
  private static final long serialVersionUID = 1L;

  private long count;
  private double squared;
  private double absolute;

  void add(double error) {
    count++;
    squared += error * error;
    absolute += Math.abs(error);
  }

  void merge(ErrorSums other) {
    count += other.count;
    squared += other.squared;
    absolute += other.absolute;
  }

  double rmse() {
    return Math.sqrt(squared / count);
  }

  /** The errors, for training values of this range. */
  Figures.Errors errors(double range) {
    double mae = absolute / count;
    return new Figures.Errors(rmse(), mae, range > 0 ? Double.valueOf(mae / range) : null);
  }
}
