package rankfill.core.internal.table;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import rankfill.core.internal.Workers;

/** Chooses the scale of each field of a table. */
final class FieldScales {
  /** The choice of logarithms is made on a sample of about so many cells, in groups of fields. */
  private static final int SAMPLED_CELLS = 30_000;

  private static final int FEWEST_SAMPLED_ROWS = 200;
  private static final int GROUP = 32;

  /**
   * Logarithms must lower the errors by this share, because they also break sums and differences.
   */
  private static final double LEAST_GAIN = 0.04;

  private FieldScales() {}

  static FieldScale[] linear(List<KnownValues> fields) {
    return standardised(fields, new boolean[fields.size()]);
  }

  /**
   * Takes logarithms where they predict better. Each cell of a sample is left out in turn, and
   * regressed on the rest of its row: once as the values are, and once with logarithms in all
   * fields that could take them. Those fields decide together, since they also serve to predict
   * each other, and one goes its own way only on clear evidence.
   */
  static FieldScale[] choose(double[][] rows, List<KnownValues> fields, Workers workers) {
    boolean[] logarithmic = new boolean[fields.size()];
    int[] candidates =
        IntStream.range(0, fields.size()).filter(j -> couldTakeLogarithm(fields.get(j))).toArray();
    if (candidates.length == 0) {
      return linear(fields);
    }
    Arrays.stream(candidates).forEach(j -> logarithmic[j] = true);
    int count = Math.min(rows.length, Math.max(FEWEST_SAMPLED_ROWS, SAMPLED_CELLS / fields.size()));
    double[][] sample = new double[count][];
    Arrays.setAll(sample, k -> rows[(int) ((long) k * rows.length / count)]);
    double[][] asTheyAre = errors(sample, linear(fields), workers);
    double[][] inLogarithms = errors(sample, standardised(fields, logarithmic), workers);
    Comparison[] gains = new Comparison[fields.size()];
    double overall = 0;
    for (int j : candidates) {
      // The largest cells decide the first comparison. In the second, all count alike.
      double inUnits = new Comparison(asTheyAre[j], inLogarithms[j]).relativeGain();
      gains[j] = Comparison.cellByCell(asTheyAre[j], inLogarithms[j]);
      overall += (inUnits + gains[j].relativeGain()) / 2 / candidates.length;
    }
    for (int j : candidates) {
      logarithmic[j] =
          overall > LEAST_GAIN
              ? gains[j].standardErrors() > -3
              : gains[j].standardErrors() > 3 && gains[j].relativeGain() > 0.2;
    }
    return standardised(fields, logarithmic);
  }

  /** Within a factor of 2, a logarithm is all but a straight line. */
  private static boolean couldTakeLogarithm(KnownValues field) {
    return field.count() >= 5
        && field.min() >= 0
        && field.max() > 2 * field.leastPositive()
        && !field.isRatingScale();
  }

  /** For each field, the absolute errors of its known cells, in the field's own unit. */
  private static double[][] errors(double[][] rows, FieldScale[] scales, Workers workers) {
    TableCells table = apply(rows, scales);
    TableCells estimates =
        GaussianRows.estimate(
            table, TableCells.zeros(table.rows(), table.fields()), GROUP, workers);
    return IntStream.range(0, scales.length)
        .mapToObj(
            j ->
                IntStream.range(0, rows.length)
                    .filter(i -> table.isKnown(i, j))
                    .mapToDouble(i -> Math.abs(scales[j].invert(estimates.get(i, j)) - rows[i][j]))
                    .toArray())
        .toArray(double[][]::new);
  }

  static TableCells apply(double[][] rows, FieldScale[] scales) {
    TableCells table = TableCells.zeros(rows.length, scales.length);
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < scales.length; j++) {
        table.set(i, j, scales[j].apply(rows[i][j]));
      }
    }
    return table;
  }

  /**
   * Gives each field its own mean and spread, unless those are like the typical field's. Ratings of
   * many items then share one scale, which a field with few values could not tell for itself.
   */
  private static FieldScale[] standardised(List<KnownValues> fields, boolean[] logarithmic) {
    FieldScale[] scales = new FieldScale[fields.size()];
    Arrays.setAll(scales, j -> FieldScale.of(fields.get(j), logarithmic[j]));
    for (boolean kind : new boolean[] {false, true}) {
      int[] alike = IntStream.range(0, scales.length).filter(j -> logarithmic[j] == kind).toArray();
      double center =
          typical(alike, j -> fields.get(j).count() > 0 ? scales[j].center() : Double.NaN, 0);
      double spread =
          typical(alike, j -> scales[j].spread() > 0 ? scales[j].spread() : Double.NaN, 1);
      for (int j : alike) {
        FieldScale own = scales[j];
        double tolerance = fields.get(j).count() < 10 ? 10 : 1.5;
        boolean usual =
            own.spread() == 0 || Math.max(own.spread() / spread, spread / own.spread()) < tolerance;
        double chosen = usual ? spread : own.spread();
        boolean near = fields.get(j).count() == 0 || Math.abs(own.center() - center) < 2 * chosen;
        scales[j] = new FieldScale(own.shift(), usual && near ? center : own.center(), chosen);
      }
    }
    return scales;
  }

  private static double typical(int[] fields, IntToDoubleFunction figure, double otherwise) {
    KnownValues figures = new KnownValues(Arrays.stream(fields).mapToDouble(figure).toArray());
    return figures.count() == 0 ? otherwise : figures.median();
  }
}
