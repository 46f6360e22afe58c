package rankfill.core;

import static rankfill.core.internal.Checks.require;

import java.util.EnumMap;
import java.util.Map;
import rankfill.core.internal.Checks;
import rankfill.core.internal.data.Side;
import rankfill.core.internal.data.Triples;

/** The known entries of a matrix, collected in memory. Indices start at 0. Not thread-safe. */
public final class Observations {
  final int rows;
  final int columns;
  final Triples entries = new Triples(16);
  final Map<Side, FeatureTable> features = new EnumMap<>(Side.class);
  private boolean hasDislikes;

  /**
   * An empty set of entries.
   *
   * @param rows the matrix's rows
   * @param columns its columns
   * @throws InvalidInputException if either is below 1
   */
  public Observations(int rows, int columns) {
    Checks.requireCells(rows, columns);
    this.rows = rows;
    this.columns = columns;
  }

  /**
   * Collects the entries of a dense matrix.
   *
   * @param matrix rows of equal length, in which NaN marks a gap
   * @return its entries
   * @throws InvalidInputException if it is empty or ragged, or has an infinite value
   */
  public static Observations of(double[][] matrix) {
    Observations known = new Observations(matrix.length, matrix.length == 0 ? 0 : matrix[0].length);
    for (int i = 0; i < known.rows; i++) {
      require(
          matrix[i].length == known.columns,
          "Row %d has %d cells, but row 0 has %d.",
          i,
          matrix[i].length,
          known.columns);
      for (int j = 0; j < known.columns; j++) {
        if (!Double.isNaN(matrix[i][j])) {
          known.add(i, j, matrix[i][j]);
        }
      }
    }
    return known;
  }

  /**
   * Adds an entry.
   *
   * @param row its row
   * @param column its column
   * @param value its value
   * @return these observations
   * @throws InvalidInputException if it lies outside the matrix, or a number is out of range
   */
  public Observations add(int row, int column, double value) {
    return add(row, column, value, 1);
  }

  /**
   * Adds a weighted entry.
   *
   * @param row its row
   * @param column its column
   * @param value its value
   * @param weight only the ratios of weights matter; 0 leaves the entry out
   * @return these observations
   * @throws InvalidInputException if it lies outside the matrix, or a number is out of range
   */
  public Observations add(int row, int column, double value, double weight) {
    check(row, column, value, weight);
    if (weight > 0) {
      entries.add(row, column, value, (float) weight);
    }
    return this;
  }

  /**
   * Adds a weighted entry with its time. Among the repeats of a pair, {@link Duplicates#LAST} then
   * takes the latest.
   *
   * @param row its row
   * @param column its column
   * @param value its value
   * @param weight only the ratios of weights matter; 0 leaves the entry out
   * @param time seconds since 1970, or any number that grows with time; NaN if it is not known,
   *     which counts as older than all others
   * @return these observations
   * @throws InvalidInputException if it lies outside the matrix, or a number is out of range
   */
  public Observations add(int row, int column, double value, double weight, double time) {
    check(row, column, value, weight);
    require(!Double.isInfinite(time), "The time of entry (%d, %d) is %s.", row, column, time);
    if (weight > 0) {
      entries.add(row, column, value, (float) weight, Double.isNaN(time) ? Triples.NO_TIME : time);
    }
    return this;
  }

  /**
   * Adds an event of implicit feedback, with its time and a weight of 1.
   *
   * @param row its user
   * @param column its item
   * @param time as for {@link #add(int, int, double, double, double)}
   * @return these observations
   * @throws InvalidInputException if it lies outside the matrix, or the time is infinite
   */
  public Observations addEvent(int row, int column, double time) {
    return add(row, column, 1, 1, time);
  }

  /**
   * Notes, for implicit feedback, that a user dislikes an item. That is no event, and the item is
   * never listed for that user.
   *
   * @param row the user
   * @param column the item
   * @return these observations
   * @throws InvalidInputException if the pair lies outside the matrix
   */
  public Observations addDislike(int row, int column) {
    check(row, column, 1, 1);
    entries.add(row, column, 1, -1);
    hasDislikes = true;
    return this;
  }

  private void check(int row, int column, double value, double weight) {
    require(
        row >= 0 && row < rows && column >= 0 && column < columns,
        "Entry (%d, %d) lies outside the %d × %d matrix.",
        row,
        column,
        rows,
        columns);
    if (!Triples.usable(value, weight)) {
      throw Triples.refusal(row, column, value, weight);
    }
  }

  /**
   * Gives the rows attributes. They sharpen the fit, and place the rows that have no entries.
   *
   * @param table the attributes, by row
   * @return these observations
   */
  public Observations withRowFeatures(FeatureTable table) {
    features.put(Side.USERS, table);
    return this;
  }

  /**
   * Gives the columns attributes. They sharpen the fit, and place the columns that have no entries.
   *
   * @param table the attributes, by column
   * @return these observations
   */
  public Observations withColumnFeatures(FeatureTable table) {
    features.put(Side.ITEMS, table);
    return this;
  }

  /** The entries for a fit of values. */
  Triples values() {
    require(!hasDislikes, "Dislikes belong to implicit feedback: fit with implicitPrefs.");
    return entries;
  }

  /** For implicit feedback, a value at or below 0 is no event. */
  Triples events() {
    Triples events = new Triples(entries.size());
    for (int e = 0; e < entries.size(); e++) {
      if (entries.value(e) > 0) {
        events.copy(entries, e, entries.user(e), entries.item(e));
      }
    }
    return events;
  }
}
