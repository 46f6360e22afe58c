package rankfill.core.internal.prior;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Hashing;
import rankfill.core.internal.data.Block;
import rankfill.core.internal.data.BySide;
import rankfill.core.internal.dense.Decompositions;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.Batches;
import rankfill.core.internal.engine.Engine;
import rankfill.core.internal.engine.EntrySums;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.RowPass;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.engine.Span;
import rankfill.core.internal.engine.Sweep;
import rankfill.core.internal.kernel.KernelChoice;
import rankfill.core.internal.kernel.Kernels;
import rankfill.core.internal.kernel.TallProducts;

/**
 * Describes each user and item by who rated what, whatever the ratings were, because that choice
 * says much about taste. The descriptions are the leading singular vectors of Dᵤ^−½·A·Dᵢ^−½, with
 * each row scaled to length 1. A has a 1 for each entry, and D holds the counts. They come from
 * subspace iteration, in which multiplying by the scaled matrix is averaging over a row's entries.
 *
 * @param projection a user's vector is the sum of these rows over the user's items, scaled to
 *     length 1
 */
public record Pattern(BySide<Rows<FloatMatrix>> sides, Rows<FloatMatrix> projection, int width) {
  /**
   * With the count and the constant there are 64 covariates, a whole number of the processor's
   * vectors.
   */
  public static final int WIDTH = 62;

  private static final int OVERSAMPLING = 2;
  private static final int ROUNDS = 4;

  /**
   * A vector stands out if its singular value is larger than random cells would give. Where some
   * do, weaker ones help too, so this many are kept for each that stands out.
   */
  private static final int KEPT_PER_CLEAR = 16;

  /**
   * A vector that lives on a smaller share of the entries does not stand out, whatever its value.
   * Sparse random data have such vectors too, on rare items whose users have little else.
   */
  private static final double LEAST_REACH = 1e-3;

  /** Eigenvalues below this share of the largest are rounding. */
  private static final double NEGLIGIBLE = 1e-6;

  /** For each row, the mean of the other side's rows over its entries. */
  private record Averaging(int stride) implements RowPass<RowCounts, FloatMatrix, FloatMatrix> {
    @Override
    public EntrySums sums(Block block, FloatMatrix fixed, int firstFixed) {
      return new PlainSums(Batches.byRow(block, fixed.rows(), Float.BYTES * stride), fixed);
    }

    @Override
    public EntrySums sumsByColumn(Block block, int columns, FloatMatrix fixed) {
      return new PlainSums(Batches.byColumn(block, columns), fixed);
    }

    @Override
    public FloatMatrix solve(RowCounts counts, int firstRow, EntrySums entries) {
      int rows = counts.counts().length;
      FloatMatrix means = new FloatMatrix(rows, stride);
      EntrySums.Answer sums =
          new EntrySums.Answer(
              new FloatMatrix(Math.min(rows, entries.group()), stride), new double[0], new long[0]);
      for (int first = 0; first < rows; first += entries.group()) {
        int end = Math.min(rows, first + entries.group());
        entries.add(new EntrySums.Request(0, first, end), sums.cleared());
        System.arraycopy(
            sums.vectors().data(), 0, means.data(), first * stride, (end - first) * stride);
        for (int row = first; row < end; row++) {
          means.scaleRow(row, 1f / Math.max(1, counts.get(row)));
        }
      }
      return means;
    }
  }

  private record PlainSums(Batches batches, FloatMatrix fixed) implements EntrySums {
    private static final float[] ONES = FloatMatrix.of(1, Sweep.RUN, (i, k) -> 1).data();

    @Override
    public int group() {
      return batches.group();
    }

    @Override
    public void add(Request request, Answer answer) {
      batches.forEach(request, batch -> batch.combine(ONES, fixed, answer.vectors()));
    }
  }

  /**
   * Finds the pattern.
   *
   * @param earlier the projection of nearly the same entries, at the full {@link #WIDTH}, which one
   *     round brings up to date; or null for a random start
   */
  public static Pattern of(
      Engine engine,
      Rows<RowCounts> userCounts,
      Rows<RowCounts> itemCounts,
      long entries,
      long seed,
      @Nullable Rows<FloatMatrix> earlier) {
    // Entries at random places give singular values up to this edge, besides the first, which is
    // always 1.
    double edge =
        Math.sqrt((double) userCounts.count() / entries)
            + Math.sqrt((double) itemCounts.count() / entries);
    int columns = Math.min(WIDTH + OVERSAMPLING, Math.min(userCounts.count(), itemCounts.count()));
    long salt = Hashing.mix(seed, "pattern");
    Rows<FloatMatrix> basis =
        itemCounts.map(
            (counts, span) ->
                FloatMatrix.of(
                    span.count(),
                    columns,
                    (i, k) ->
                        (Hashing.uniform(Hashing.mix(salt, (long) (span.first() + i) * columns + k))
                                - 0.5)
                            / Math.sqrt(Math.max(1, counts.get(i)))));
    if (earlier != null) {
      basis = resumed(basis, earlier, itemCounts, columns);
    }
    int rounds = earlier == null ? ROUNDS : 1;
    double[] fourthPowers = {};
    int clear = 0;
    // If nothing stands out after two rounds, the pattern says nothing.
    for (int round = 0; round < rounds && (round < 2 || clear > 0); round++) {
      Rows<FloatMatrix> image =
          averaged(engine, itemCounts, averaged(engine, userCounts, basis, columns), columns);
      Decompositions.Eigen eigen =
          Decompositions.eigen(
              image
                  .zip(itemCounts, (rows, counts, span) -> countedGram(rows, counts, columns, span))
                  .reduce((gram, span) -> gram, (a, b) -> a.plus(1, b)));
      fourthPowers = eigen.values();
      basis = times(image, eigen.vectors().scaleColumns(inversePowers(fourthPowers, 0.5)));
      double[] values = fourthPowers;
      double[] reach = reach(basis, itemCounts, columns, entries);
      clear =
          (int)
              IntStream.range(1, columns)
                  .filter(k -> values[k] > Math.pow(edge, 4) && reach[k] > LEAST_REACH)
                  .count();
      engine.releaseAllBut(List.of(image, basis));
    }
    int width = Math.min(Math.min(columns, WIDTH), KEPT_PER_CLEAR * clear);
    double[] inverseValues = inversePowers(fourthPowers, 0.25);
    Rows<FloatMatrix> projection =
        times(basis, Matrix.of(columns, width, (i, k) -> i == k ? inverseValues[k] : 0)).pinned();
    return new Pattern(
        new BySide<>(
            averaged(engine, userCounts, projection, width).map(Pattern::unitRows),
            times(basis, Matrix.of(columns, width, (i, k) -> i == k ? 1 : 0))
                .map(Pattern::unitRows)),
        projection,
        width);
  }

  /** The vectors of a block's users, whose items are rows of the projection. */
  public static FloatMatrix ofUsers(Block block, FloatMatrix projection, Span span) {
    Averaging pass = new Averaging(projection.stride());
    return unitRows(pass.solve(RowCounts.of(block), 0, pass.sums(block, projection)), span);
  }

  private static Rows<FloatMatrix> averaged(
      Engine engine, Rows<RowCounts> own, Rows<FloatMatrix> fixed, int columns) {
    int stride = FloatMatrix.strideFor(columns);
    return engine.update(own, fixed, Float.BYTES * stride, new Averaging(stride));
  }

  private static Rows<FloatMatrix> times(Rows<FloatMatrix> rows, Matrix map) {
    return rows.map((piece, span) -> TallProducts.times(piece, map, span.workers()));
  }

  /** The share of the entries that each vector lives on: its participation ratio. */
  private static double[] reach(
      Rows<FloatMatrix> basis, Rows<RowCounts> itemCounts, int columns, long entries) {
    return Arrays.stream(countedSums(basis, itemCounts, columns, true))
        .map(moment -> 1 / (entries * moment))
        .toArray();
  }

  /** Each column's sum of squares, or of fourth powers, in which an item counts by its entries. */
  private static double[] countedSums(
      Rows<FloatMatrix> basis, Rows<RowCounts> itemCounts, int columns, boolean fourth) {
    return basis
        .zip(
            itemCounts,
            (rows, counts, span) -> {
              double[] sums = new double[columns];
              for (int row = 0; row < span.count(); row++) {
                for (int k = 0; k < columns; k++) {
                  double square = (double) rows.get(row, k) * rows.get(row, k);
                  sums[k] += counts.get(row) * square * (fourth ? square : 1);
                }
              }
              return sums;
            })
        .sum((sums, span) -> sums);
  }

  /** The earlier vectors and a few random ones, each scaled to length 1. */
  private static Rows<FloatMatrix> resumed(
      Rows<FloatMatrix> random,
      Rows<FloatMatrix> earlier,
      Rows<RowCounts> itemCounts,
      int columns) {
    Rows<FloatMatrix> basis =
        random.zip(
            earlier,
            (fresh, old, span) -> {
              FloatMatrix both = fresh.slice(0, span.count());
              for (int row = 0; row < span.count(); row++) {
                System.arraycopy(
                    old.data(),
                    row * old.stride(),
                    both.data(),
                    row * both.stride(),
                    Math.min(columns, WIDTH));
              }
              return both;
            });
    double[] scales =
        Arrays.stream(countedSums(basis, itemCounts, columns, false))
            .map(squares -> squares > 0 ? 1 / Math.sqrt(squares) : 0)
            .toArray();
    return times(basis, Matrix.of(columns, columns, (i, k) -> i == k ? scales[k] : 0));
  }

  private static Matrix countedGram(FloatMatrix rows, RowCounts counts, int columns, Span span) {
    float[] weights = FloatMatrix.of(1, span.count(), (i, row) -> counts.get(row)).data();
    return TallProducts.gram(rows, weights, columns, span.workers());
  }

  private static double[] inversePowers(double[] values, double power) {
    return Arrays.stream(values)
        .map(value -> value > NEGLIGIBLE * values[0] ? Math.pow(value, -power) : 0)
        .toArray();
  }

  private static FloatMatrix unitRows(FloatMatrix rows, Span span) {
    FloatMatrix unit = rows.slice(0, rows.rows());
    Kernels kernels = KernelChoice.create();
    for (int row = 0; row < unit.rows(); row++) {
      float squares =
          kernels.dot(
              rows.data(), row * rows.stride(), rows.data(), row * rows.stride(), rows.stride());
      unit.scaleRow(row, squares > 1e-30 ? (float) (1 / Math.sqrt(squares)) : 0);
    }
    return unit;
  }
}
