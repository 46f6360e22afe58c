package rankfill.core.internal.model;

import java.io.Serializable;
import rankfill.core.internal.data.Side;

/** prediction = mean + row offset + column offset + row features · column features, clipped. */
public final class LowRankModel implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Factors rows;
  private final Factors columns;
  private final double mean;
  private final Noise noise;
  private final long searchedEntries;
  private final double clipMin;
  private final double clipMax;

  /** A model that does not clip. */
  public LowRankModel(
      Factors rows, Factors columns, double mean, Noise noise, long searchedEntries) {
    this(
        rows,
        columns,
        mean,
        noise,
        searchedEntries,
        Double.NEGATIVE_INFINITY,
        Double.POSITIVE_INFINITY);
  }

  private LowRankModel(
      Factors rows,
      Factors columns,
      double mean,
      Noise noise,
      long searchedEntries,
      double clipMin,
      double clipMax) {
    this.rows = rows;
    this.columns = columns;
    this.mean = mean;
    this.noise = noise;
    this.searchedEntries = searchedEntries;
    this.clipMin = clipMin;
    this.clipMax = clipMax;
  }

  public LowRankModel with(Factors newRows, Factors newColumns) {
    return new LowRankModel(newRows, newColumns, mean, noise, searchedEntries, clipMin, clipMax);
  }

  public LowRankModel clippedTo(double min, double max) {
    return new LowRankModel(rows, columns, mean, noise, searchedEntries, min, max);
  }

  public Factors rows() {
    return rows;
  }

  public Factors columns() {
    return columns;
  }

  public Factors factors(Side side) {
    return side == Side.ROWS ? rows : columns;
  }

  public int rank() {
    return rows.rank();
  }

  public double mean() {
    return mean;
  }

  public Noise noise() {
    return noise;
  }

  /**
   * The size of the data when a fit last looked for new columns, which warm starts do not always.
   */
  public long searchedEntries() {
    return searchedEntries;
  }

  public double clipMin() {
    return clipMin;
  }

  public double clipMax() {
    return clipMax;
  }

  /** Either index may be {@link Factors#UNKNOWN}. */
  public double predict(int row, int column) {
    double sum = rows.offset(row) + columns.offset(column);
    for (int k = 0; k < rank(); k++) {
      sum += rows.feature(row, k) * columns.feature(column, k);
    }
    return Math.max(clipMin, Math.min(clipMax, mean + sum));
  }

  /** The spread of a new observation about the prediction: noise plus the factors' uncertainty. */
  public double standardDeviation(int row, int column) {
    double variance = noise.variance + rows.offsetVariance(row) + columns.offsetVariance(column);
    for (int k = 0; k < rank(); k++) {
      double x = rows.feature(row, k);
      double y = columns.feature(column, k);
      variance +=
          rows.variance(row, k) * (y * y + columns.variance(column, k))
              + columns.variance(column, k) * x * x;
    }
    return Math.sqrt(variance);
  }
}
