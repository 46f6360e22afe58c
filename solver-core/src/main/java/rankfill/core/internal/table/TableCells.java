package rankfill.core.internal.table;

import java.util.Arrays;

/** A table of numbers, row after row, with NaN for its gaps. */
record TableCells(int rows, int fields, float[] values) {
  static TableCells gaps(int rows, int fields) {
    float[] values = new float[rows * fields];
    Arrays.fill(values, Float.NaN);
    return new TableCells(rows, fields, values);
  }

  static TableCells zeros(int rows, int fields) {
    return new TableCells(rows, fields, new float[rows * fields]);
  }

  float get(int row, int field) {
    return values[row * fields + field];
  }

  void set(int row, int field, double value) {
    values[row * fields + field] = (float) value;
  }

  boolean isKnown(int row, int field) {
    return !Float.isNaN(get(row, field));
  }

  int knownInRow(int row) {
    int count = 0;
    for (int field = 0; field < fields; field++) {
      count += isKnown(row, field) ? 1 : 0;
    }
    return count;
  }

  int known() {
    int count = 0;
    for (float value : values) {
      count += Float.isNaN(value) ? 0 : 1;
    }
    return count;
  }

  TableCells minus(TableCells other) {
    return plus(-1, other);
  }

  TableCells plus(TableCells other) {
    return plus(1, other);
  }

  private TableCells plus(float factor, TableCells other) {
    float[] sum = new float[values.length];
    for (int cell = 0; cell < sum.length; cell++) {
      sum[cell] = values[cell] + factor * other.values[cell];
    }
    return new TableCells(rows, fields, sum);
  }

  /** A copy in which these cells are gaps too. */
  TableCells without(int[] cells) {
    float[] rest = values.clone();
    for (int cell : cells) {
      rest[cell] = Float.NaN;
    }
    return new TableCells(rows, fields, rest);
  }
}
