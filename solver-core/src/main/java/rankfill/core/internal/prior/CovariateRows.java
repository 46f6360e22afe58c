package rankfill.core.internal.prior;

import java.io.Serializable;
import rankfill.core.internal.dense.FloatMatrix;
import rankfill.core.internal.engine.RowCounts;
import rankfill.core.internal.model.Attributes;

/**
 * The covariates of some rows, from which their prior means are learned: the pattern, the log of
 * the count, the attributes, and a constant.
 *
 * @param attributed whether each row has attributes
 */
public record CovariateRows(FloatMatrix values, RowCounts counts, boolean[] attributed)
    implements Serializable {
  /** The covariates as they come, before they are centred. */
  public static CovariateRows of(FloatMatrix pattern, int patternWidth, RowCounts counts) {
    FloatMatrix values = new FloatMatrix(pattern.rows(), patternWidth + 2);
    for (int row = 0; row < values.rows(); row++) {
      System.arraycopy(
          pattern.data(),
          row * pattern.stride(),
          values.data(),
          row * values.stride(),
          patternWidth);
      values.set(row, patternWidth, StrictMath.log(Math.max(1, counts.get(row))));
      values.set(row, patternWidth + 1, 1);
    }
    return new CovariateRows(values, counts, new boolean[values.rows()]);
  }

  /** With attributes before the constant. */
  public CovariateRows with(Attributes attributes, int patternWidth) {
    int first = patternWidth + 1;
    int end = first + attributes.encoding().width();
    return new CovariateRows(
        FloatMatrix.of(
            values.rows(),
            end + 1,
            (i, p) ->
                p < first ? values.get(i, p) : p < end ? attributes.values().get(i, p - first) : 1),
        counts,
        attributes.present());
  }

  /** Rows with like counts share a band: 0 for none, then one for each power of two. */
  int band(int row) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(counts.get(row));
  }
}
