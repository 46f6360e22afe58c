package rankfill.core.internal.prior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import rankfill.core.internal.Workers;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.dense.Matrix;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.engine.Rows;
import rankfill.core.internal.kernel.TallProducts;
import rankfill.core.internal.model.Attributes;

/**
 * One side's standardised covariates. The regression weighs each row by how much its entries say,
 * and that is about the same for rows with similar counts. So rows are grouped into bands by their
 * counts, and each band's Gram matrix is computed once and serves every column and iteration.
 *
 * @param groups the group of each covariate; a group shares one prior variance of its weights
 * @param bandRows how many rows each band has
 * @param gram the sum of the bands'
 */
public record Covariates(
    Rows<CovariateRows> rows,
    Standardisation standardisation,
    int[] groups,
    Matrix[] bandGrams,
    double[] bandRows,
    Matrix gram) {
  static final int BANDS = Integer.SIZE + 1;

  /** Rows in one product. It is fixed, so that sums do not depend on the thread count. */
  private static final int BATCH = 2048;

  public static Covariates of(
      Rows<FloatMatrix> pattern,
      int patternWidth,
      Rows<RowCounts> counts,
      @Nullable Rows<Attributes> attributes) {
    Rows<CovariateRows> raw =
        pattern.zip(
            counts, (vectors, count, span) -> CovariateRows.of(vectors, patternWidth, count));
    List<Integer> sizes = new ArrayList<>(List.of(patternWidth, 1));
    if (attributes != null) {
      raw = raw.zip(attributes, (piece, given, span) -> piece.with(given, patternWidth));
      attributes
          .reduce((piece, span) -> piece.encoding(), (a, b) -> a)
          .groups()
          .forEach(group -> sizes.add(group.to() - group.from()));
    }
    sizes.add(1);
    int[] groups =
        IntStream.range(0, sizes.size())
            .flatMap(group -> IntStream.range(0, sizes.get(group)).map(p -> group))
            .toArray();
    int width = groups.length;
    Standardisation standardisation = Standardisation.of(raw, patternWidth, groups);
    Rows<CovariateRows> rows =
        raw.map((piece, span) -> standardisation.apply(piece, span.workers())).pinned();
    Matrix[] grams =
        rows.reduce(
            (piece, span) -> bandGrams(piece, width, span.workers()),
            (a, b) ->
                IntStream.range(0, BANDS)
                    .mapToObj(band -> sum(a[band], b[band]))
                    .toArray(Matrix[]::new));
    // The constant's square counts the rows.
    return new Covariates(
        rows,
        standardisation,
        groups,
        grams,
        Arrays.stream(grams)
            .mapToDouble(gram -> gram.rows() == 0 ? 0 : gram.get(width - 1, width - 1))
            .toArray(),
        Arrays.stream(grams).reduce(Covariates::sum).orElseThrow());
  }

  public int width() {
    return groups.length;
  }

  int groupCount() {
    return groups[groups.length - 1] + 1;
  }

  /** An empty band has a matrix without rows, which costs nothing to send. */
  private static Matrix sum(Matrix a, Matrix b) {
    return a.rows() == 0 ? b : b.rows() == 0 ? a : a.plus(1, b);
  }

  private static Matrix[] bandGrams(CovariateRows piece, int width, Workers workers) {
    FloatMatrix values = piece.values();
    int stride = values.stride();
    Matrix[] grams = new Matrix[BANDS];
    FloatMatrix batch = new FloatMatrix(Math.min(BATCH, values.rows()), stride);
    for (int band = 0; band < BANDS; band++) {
      grams[band] = new Matrix(0, 0);
      int filled = 0;
      for (int row = 0; row < values.rows(); row++) {
        if (piece.band(row) == band) {
          System.arraycopy(values.data(), row * stride, batch.data(), filled++ * stride, stride);
        }
        if (filled == batch.rows() || (filled > 0 && row == values.rows() - 1)) {
          grams[band] = sum(grams[band], TallProducts.gram(batch.slice(0, filled), width, workers));
          filled = 0;
        }
      }
    }
    return grams;
  }
}
