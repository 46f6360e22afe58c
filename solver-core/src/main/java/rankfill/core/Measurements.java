package rankfill.core;

import static rankfill.core.internal.Checks.require;

import java.util.ArrayList;
import java.util.List;
import rankfill.core.internal.Checks;
import rankfill.core.internal.data.Triples;
import rankfill.core.internal.measurement.MeasurementBlock;

/**
 * Linear measurements of a matrix, collected in memory. Each is a sum of coefficients times cells,
 * such as a total or a difference. Indices start at 0. Not thread-safe.
 *
 * <pre>{@code
 * // Row 3 is 1.5 higher in column 7 than in column 2.
 * known.add(new int[] {3, 3}, new int[] {7, 2}, new double[] {1, -1}, 1.5);
 * }</pre>
 */
public final class Measurements {
  final int rows;
  final int columns;
  final MeasurementBlock.BlockAssembler block = new MeasurementBlock.BlockAssembler();

  /**
   * An empty set of measurements.
   *
   * @param rows the matrix's rows
   * @param columns its columns
   * @throws InvalidInputException if either is below 1
   */
  public Measurements(int rows, int columns) {
    Checks.requireCells(rows, columns);
    this.rows = rows;
    this.columns = columns;
  }

  /**
   * Adds a measurement.
   *
   * @param cellRows the row of each of its cells
   * @param cellColumns the column of each
   * @param coefficients what each is multiplied by
   * @param value the measured sum
   * @return these measurements
   * @throws InvalidInputException if the arrays are empty or differ in length, a cell lies outside
   *     the matrix, or a number is out of range
   */
  public Measurements add(int[] cellRows, int[] cellColumns, double[] coefficients, double value) {
    return add(cellRows, cellColumns, coefficients, value, 1);
  }

  /**
   * Adds a weighted measurement.
   *
   * @param cellRows the row of each of its cells
   * @param cellColumns the column of each
   * @param coefficients what each is multiplied by
   * @param value the measured sum
   * @param weight only the ratios of weights matter; 0 leaves the measurement out
   * @return these measurements
   * @throws InvalidInputException if the arrays are empty or differ in length, a cell lies outside
   *     the matrix, or a number is out of range
   */
  public Measurements add(
      int[] cellRows, int[] cellColumns, double[] coefficients, double value, double weight) {
    int count = coefficients.length;
    require(
        count > 0 && cellRows.length == count && cellColumns.length == count,
        "A measurement needs a row, a column and a coefficient for each of at least one cell, not %d, %d and %d.",
        cellRows.length,
        cellColumns.length,
        count);
    require(
        Triples.usable(value, 1),
        "A measurement's value is %s; values must be finite numbers within ±1e100.",
        value);
    require(
        Triples.usable(0, weight),
        "A measurement's weight is %s; weights must be 0 or lie between 1e-30 and 1e30.",
        weight);
    List<MeasurementBlock.Term> terms = new ArrayList<>(count);
    for (int t = 0; t < count; t++) {
      require(
          cellRows[t] >= 0 && cellRows[t] < rows && cellColumns[t] >= 0 && cellColumns[t] < columns,
          "Cell (%d, %d) lies outside the %d × %d matrix.",
          cellRows[t],
          cellColumns[t],
          rows,
          columns);
      require(
          Math.abs(coefficients[t]) <= MeasurementBlock.LARGEST_COEFFICIENT,
          "The coefficient of cell (%d, %d) is %s; coefficients must be finite numbers within ±1e20.",
          cellRows[t],
          cellColumns[t],
          coefficients[t]);
      terms.add(new MeasurementBlock.Term(cellRows[t], cellColumns[t], coefficients[t]));
    }
    if (weight > 0) {
      block.add(MeasurementBlock.key(block.size()), terms, value, (float) weight);
    }
    return this;
  }
}
