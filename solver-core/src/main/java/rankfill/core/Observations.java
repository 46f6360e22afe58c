package rankfill.core;

import static rankfill.core.internal.Checks.require;

import rankfill.core.internal.data.Triples;

/** The known entries of a matrix, collected in memory. Indices start at 0. Not thread-safe. */
public final class Observations {
  final int rows;
  final int columns;
  final Triples entries = new Triples(16);

  /** An empty set of entries of a matrix of the given shape. */
  public Observations(int rows, int columns) {
    require(
        rows > 0 && columns > 0,
        "A matrix needs at least one row and column, not %d × %d.",
        rows,
        columns);
    this.rows = rows;
    this.columns = columns;
  }

  /** The entries of a dense matrix in which NaN marks a gap. */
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

  public Observations add(int row, int column, double value) {
    return add(row, column, value, 1);
  }

  /** Adds a weighted entry. Only the ratios of weights matter; weight 0 leaves the entry out. */
  public Observations add(int row, int column, double value, double weight) {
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
    if (weight > 0) {
      entries.add(row, column, value, (float) weight);
    }
    return this;
  }
}
