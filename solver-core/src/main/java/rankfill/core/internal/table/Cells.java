package rankfill.core.internal.table;

import java.util.Arrays;

/** A table of numbers, row after row, with NaN for its gaps. */
record Cells(int rows, int fields, float[] values) {
  static Cells gaps(int rows, int fields) {
    float[] values = new float[rows * fields];
    Arrays.fill(values, Float.NaN);
    return new Cells(rows, fields, values);
  }

  static Cells zeros(int rows, int fields) {
    return new Cells(rows, fields, new float[rows * fields]);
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

  Cells minus(Cells other) {
    return plus(-1, other);
  }

  Cells plus(Cells other) {
    return plus(1, other);
  }

  private Cells plus(float factor, Cells other) {
    float[] sum = new float[values.length];
    for (int cell = 0; cell < sum.length; cell++) {
      sum[cell] = values[cell] + factor * other.values[cell];
    }
    return new Cells(rows, fields, sum);
  }

  /** A copy in which these cells are gaps too. */
  Cells without(int[] cells) {
    float[] rest = values.clone();
    for (int cell : cells) {
      rest[cell] = Float.NaN;
    }
    return new Cells(rows, fields, rest);
  }
}
