package rankfill.internal.read.layout;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import rankfill.internal.read.text.FieldNames;
import rankfill.internal.read.text.FieldProfile;
import rankfill.internal.read.text.Numbers;
import rankfill.internal.read.text.Sample.Row;

/**
 * Numbers that may be a matrix's labels rather than its values. NaN is a cell that is no number.
 */
record Series(double[] numbers) {
  /** A row's cells from a field on, without a total or empty cells at the end. */
  static Series of(Row row, int first) {
    int end = row.cells().size();
    while (end > first
        && (row.cell(end - 1).isEmpty() || FieldNames.namesTotal(row.cell(end - 1)))) {
      end--;
    }
    return of(row.cells().subList(Math.min(first, end), end));
  }

  static Series of(List<String> cells) {
    return new Series(cells.stream().mapToDouble(Numbers::roughly).toArray());
  }

  int length() {
    return numbers.length;
  }

  /** The positions of the cells that are numbers. */
  int[] known() {
    return IntStream.range(0, numbers.length).filter(k -> !Double.isNaN(numbers[k])).toArray();
  }

  boolean isDistinct() {
    return Arrays.stream(numbers).filter(x -> !Double.isNaN(x)).distinct().count() == length();
  }

  boolean isWhole() {
    return Arrays.stream(numbers).allMatch(x -> x == Math.rint(x));
  }

  /** Whether the numbers rise (for a sign of 1) or fall (for -1), gaps aside. */
  boolean moves(int sign) {
    int[] at = known();
    return IntStream.range(1, at.length)
        .allMatch(k -> sign * numbers[at[k]] > sign * numbers[at[k - 1]]);
  }

  boolean isYears() {
    return length() > 1
        && isWhole()
        && (moves(1) || moves(-1))
        && Arrays.stream(numbers).allMatch(x -> x >= 1800 && x <= 2100);
  }

  /** Whether at least three numbers lie on a sloping line, gaps aside. */
  boolean isStepped() {
    int[] at = known();
    double step = at.length < 3 ? 0 : (numbers[at[1]] - numbers[at[0]]) / (at[1] - at[0]);
    return step != 0
        && Arrays.stream(at)
            .allMatch(
                k ->
                    Math.abs(numbers[k] - numbers[at[0]] - step * (k - at[0]))
                        <= 1e-6 * Math.abs(step));
  }

  /** Whether most of the numbers lie outside the range of some fields, by over half its width. */
  boolean liesOutside(List<FieldProfile> fields) {
    double min = fields.stream().mapToDouble(FieldProfile::min).min().orElse(0);
    double max = fields.stream().mapToDouble(FieldProfile::max).max().orElse(0);
    double margin = (max - min) / 2;
    return min <= max
        && 2 * Arrays.stream(numbers).filter(x -> x < min - margin || x > max + margin).count()
            > length();
  }

  /** Whether these are whole numbers far from values that are fractions or ratings. */
  boolean isOfAnotherKindThan(List<FieldProfile> values) {
    return isWhole()
        && liesOutside(values)
        && (values.stream().anyMatch(FieldProfile::hasFractions)
            || values.stream().allMatch(field -> field.isEmpty() || field.isRatingScale()));
  }
}
