package rankfill.core;

import static rankfill.core.internal.Checks.require;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.table.FilledTable;
import rankfill.core.internal.table.TableFit;

/**
 * A table of measurements with its gaps filled, as the command {@code complete} fills it. Unlike a
 * {@link Completion}, it puts each column on its own scale, and uses the order of the rows where
 * that helps. Immutable.
 *
 * <pre>{@code
 * double[][] filled = TableCompletion.of(tableWithNaN).values();
 * }</pre>
 */
public final class TableCompletion {
  private final FilledTable filled;

  private TableCompletion(FilledTable filled) {
    this.filled = filled;
  }

  /**
   * Fills a table with nothing tuned.
   *
   * @param table rows of equal length, in which NaN marks a gap
   * @return the filled table
   * @throws InvalidInputException if it is empty or ragged, or has an infinite value
   */
  public static TableCompletion of(double[][] table) {
    return of(table, null, null, Settings.defaults());
  }

  /**
   * Fills a table.
   *
   * @param table rows of equal length, in which NaN marks a gap
   * @param times when each row was observed, in any unit; null if the rows are evenly spaced
   * @param ordered whether the order of the rows means something; null lets hidden cells decide
   * @param settings for the matrix completion. If they describe a model, for example by its rank,
   *     that model is fitted to the values as they are, and is the only estimator beside those of
   *     the order
   * @return the filled table
   * @throws InvalidInputException if the table, the times or the settings cannot be used
   */
  public static TableCompletion of(
      double[][] table, double @Nullable [] times, @Nullable Boolean ordered, Settings settings) {
    Observations.of(table); // Checks the shape and the values.
    require(
        Arrays.stream(table).flatMapToDouble(Arrays::stream).anyMatch(x -> !Double.isNaN(x)),
        "The table has no values.");
    require(
        times == null
            || (times.length == table.length && Arrays.stream(times).allMatch(Double::isFinite)),
        "Each row needs one finite time.");
    require(!settings.implicitPrefs(), "A table holds values, so it cannot be implicit feedback.");
    return new TableCompletion(TableFit.fill(table, times, ordered, settings));
  }

  /** {@return a copy of the table, with its known values as they were and its gaps filled} */
  public double[][] values() {
    return Arrays.stream(filled.values()).map(double[]::clone).toArray(double[][]::new);
  }

  /**
   * Says how sure a fill is.
   *
   * @param row the cell's row
   * @param column its column
   * @return the standard deviation of its true value about the fill; 0 for a known cell
   */
  public double standardDeviation(int row, int column) {
    return filled.deviations()[row][column];
  }

  /**
   * Says how good a column's fills are.
   *
   * @param column the column
   * @return the mean absolute error on its known cells that were hidden, or NaN if none could be
   */
  public double hiddenError(int column) {
    return filled.quality().get(column).error();
  }

  /** {@return whether the order of the rows was used} */
  public boolean isOrdered() {
    return filled.ordered();
  }
}
